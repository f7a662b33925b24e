package org.luxrig.internal.gaps;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.internal.signal.Whitening;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/** Finds the gaps in a capture of chips that are all known, through a response that is not. */
public final class KnownSignalGaps {
  private static final int BLOCK_CHIPS = 128;

  /** A long signal is timed at about this many blocks. */
  private static final int MOST_BLOCKS = 64;

  private static final int FITTED_CHIPS = 512;
  private static final int MOST_FITS = 8;
  private static final int FIRST_LAG = -8;
  private static final int LAST_LAG = 24;

  private KnownSignalGaps() {}

  /**
   * Returns the gaps, each at its chip, if there are any.
   *
   * @param known the chips of {@code sent} that the capture holds
   * @param rough a timing that holds for some part of them
   * @param mended gives the capture with some gaps mended
   */
  public static Optional<SampleGaps> in(
      Sampler capture,
      float[] sent,
      Span known,
      Timing rough,
      Function<SampleGaps, Sampler> mended) {
    if (known.length() < FITTED_CHIPS) {
      return Optional.empty();
    }
    float[] centred = Signals.scaled(sent, 1, -Signals.mean(sent));
    float[] expected = clearestResponse(capture, centred, known, rough).apply(centred);
    List<Span> blocks =
        known.split(Math.min(MOST_BLOCKS, known.length() / BLOCK_CHIPS)).stream()
            .map(span -> new Span(span.from(), span.from() + BLOCK_CHIPS))
            .toList();
    Function<SampleGaps, Optional<float[]>> squaredErrors =
        trial -> {
          float[] received = mended.apply(trial).read(trial.timing(), sent.length);
          float[] errors =
              Whitening.of(
                  Signals.detrended(Signals.plus(received, -1, expected), BLOCK_CHIPS / 4),
                  List.of(known));
          return Optional.of(Vectors.product(errors, errors));
        };
    ToDoubleFunction<SampleGaps> misfit =
        trial -> Signals.mean(squaredErrors.apply(trial).orElseThrow(), known);
    // A tone scatters the blocks' delays, and a wrong clock with steps may then pass through them.
    return SampleGaps.find(capture, expected, blocks, rough, new Span(0, 0))
        .filter(found -> !found.gaps().isEmpty())
        .map(found -> found.widened(BLOCK_CHIPS, known).located(squaredErrors))
        .filter(
            found ->
                misfit.applyAsDouble(found)
                    < misfit.applyAsDouble(new SampleGaps(rough, List.of())));
  }

  /** A gap spoils the timing of a part of the signal, so the part that fits best is taken. */
  private static Fir clearestResponse(Sampler capture, float[] sent, Span known, Timing rough) {
    Fir best = Fir.identity();
    double least = Double.POSITIVE_INFINITY;
    for (Span part : known.split(Math.min(MOST_FITS, known.length() / FITTED_CHIPS))) {
      float[] input = Arrays.copyOfRange(sent, part.from(), part.from() + FITTED_CHIPS);
      float[] output = capture.read(rough.later(part.from()), FITTED_CHIPS);
      Span inner = new Span(LAST_LAG, FITTED_CHIPS + FIRST_LAG);
      Fir response =
          new FirRegression(input, List.of(inner), FIRST_LAG, LAST_LAG).against(output).all();
      float[] residual = Signals.plus(output, -1, response.apply(input));
      double unexplained =
          Signals.centredDot(residual, residual, inner) / Signals.centredDot(output, output, inner);
      if (unexplained < least) {
        least = unexplained;
        best = response;
      }
    }
    return best;
  }
}
