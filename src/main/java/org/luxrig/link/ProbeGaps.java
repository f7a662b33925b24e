package org.luxrig.link;

import java.util.List;
import java.util.Optional;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.internal.track.SampleGaps;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * The samples that are missing from a probe or repeated in it, and the probe without those gaps.
 */
record ProbeGaps(List<SampleGaps.Gap> gaps, LocatedProbe mended) {
  private static final int BLOCK_CHIPS = 128;

  /** A long probe is timed at about this many blocks. */
  private static final int MOST_BLOCKS = 64;

  private static final int FITTED_CHIPS = 512;
  private static final int FIRST_LAG = -8;
  private static final int LAST_LAG = 24;

  static ProbeGaps in(LocatedProbe located) {
    Probe probe = located.probe();
    float[] expected = probe.through(clearestResponse(located));
    List<Span> blocks =
        probe.body().split(Math.min(MOST_BLOCKS, probe.body().length() / BLOCK_CHIPS)).stream()
            .map(span -> new Span(span.from(), span.from() + BLOCK_CHIPS))
            .toList();
    return SampleGaps.find(
            located.synchroniser().steady(), expected, blocks, located.timing(), new Span(0, 0))
        .filter(found -> !found.gaps().isEmpty())
        .map(
            found ->
                found
                    .widened(BLOCK_CHIPS)
                    .located(trial -> Optional.of(squaredErrors(mend(located, trial), expected))))
        .map(found -> new ProbeGaps(found.gaps(), mend(located, found)))
        .orElse(new ProbeGaps(List.of(), located));
  }

  /** A gap spoils the timing of a part of the probe, so the part that fits best is taken. */
  private static Fir clearestResponse(LocatedProbe located) {
    Probe probe = located.probe();
    float[] received = located.steady();
    Fir best = Fir.identity();
    double least = Double.POSITIVE_INFINITY;
    List<Span> parts = probe.body().split(Math.max(1, probe.body().length() / FITTED_CHIPS));
    for (int i = 0; i < parts.size(); i += 1 + i / 2) {
      Span part = parts.get(i);
      Fir response =
          new FirRegression(probe.chips(), List.of(part), FIRST_LAG, LAST_LAG)
              .against(received)
              .all();
      float[] residual = Signals.plus(received, -1, probe.through(response));
      double unexplained =
          Signals.centredDot(residual, residual, part)
              / Signals.centredDot(received, received, part);
      if (unexplained < least) {
        least = unexplained;
        best = response;
      }
    }
    return best;
  }

  private static LocatedProbe mend(LocatedProbe located, SampleGaps gaps) {
    return new LocatedProbe(located.probe(), located.synchroniser().mended(gaps), gaps.timing());
  }

  private static float[] squaredErrors(LocatedProbe located, float[] expected) {
    float[] errors =
        Signals.detrended(Signals.plus(located.steady(), -1, expected), BLOCK_CHIPS / 4);
    return Vectors.product(errors, errors);
  }
}
