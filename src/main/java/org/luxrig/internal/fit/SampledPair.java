package org.luxrig.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.luxrig.internal.model.Phases;
import org.luxrig.internal.model.SignalModel;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Drive levels from 0 to 1, and the samples that they gave: a whole number of them for each chip.
 *
 * @param valid the chips at which both are known
 */
public record SampledPair(float[] drive, float[] samples, List<Span> valid) {
  /** An excerpt is made of pieces no longer than this. A probe of a waveform is one piece. */
  private static final int PIECE_CHIPS = 2048;

  private static final int PARTS_OF_A_PIECE = 8;

  int samplesPerChip() {
    return samples.length / drive.length;
  }

  static int chips(List<Span> spans) {
    return spans.stream().mapToInt(Span::length).sum();
  }

  /** The samples of some chips. */
  List<Span> inSamples(List<Span> chips) {
    int perChip = samplesPerChip();
    return chips.stream()
        .map(span -> new Span(span.from() * perChip, span.to() * perChip))
        .toList();
  }

  /**
   * A copy of evenly spread pieces, of about {@code mostChips} in all.
   *
   * @param margin how many chips around each piece to copy with it, for filters to read
   */
  SampledPair excerpt(int mostChips, int margin) {
    List<Span> all =
        valid.stream()
            .flatMap(span -> span.split(1 + (span.length() - 1) / PIECE_CHIPS).stream())
            .toList();
    int count = (int) Math.min(all.size(), Math.ceil((double) all.size() * mostChips / chips(all)));
    List<Span> chosen =
        IntStream.range(0, count)
            .mapToObj(i -> all.get((int) ((long) i * all.size() / count)))
            .toList();
    int perChip = samplesPerChip();
    float[] levels = new float[chips(chosen) + 2 * margin * count];
    float[] received = new float[levels.length * perChip];
    List<Span> pieces = new ArrayList<>();
    int at = 0;
    for (Span piece : chosen) {
      pieces.add(new Span(at + margin, at + margin + piece.length()));
      for (int n = piece.from() - margin; n < piece.to() + margin; n++, at++) {
        int source = Math.max(0, Math.min(drive.length - 1, n));
        levels[at] = drive[source];
        System.arraycopy(samples, source * perChip, received, at * perChip, perChip);
      }
    }
    return new SampledPair(levels, received, pieces);
  }

  /** The three quarters of each piece that are fitted to. */
  List<Span> training() {
    return parts(false);
  }

  /**
   * The quarter that judges a fit. It lies at the same places in every piece, so a probe that is
   * repeated cannot be fitted to in one burst and judged on in another.
   */
  List<Span> heldOut() {
    return parts(true);
  }

  private List<Span> parts(boolean heldOut) {
    List<Span> parts = new ArrayList<>();
    for (Span piece : valid) {
      List<Span> eighths = piece.split(PARTS_OF_A_PIECE);
      if (heldOut) {
        parts.addAll(List.of(eighths.get(2), eighths.get(6)));
      } else {
        parts.add(new Span(piece.from(), eighths.get(2).from()));
        parts.add(new Span(eighths.get(2).to(), eighths.get(6).from()));
        parts.add(eighths.get(7));
      }
    }
    return parts;
  }

  /** What a model expects, in an excerpt whose margins cover its reach. */
  float[] expected(SignalModel model) {
    return Phases.join(model.phases(model.light(drive)));
  }

  /** The samples less what is expected at some chips, and 0 elsewhere. */
  float[] residual(float[] expected, List<Span> chips) {
    float[] residual = new float[samples.length];
    for (Span span : inSamples(chips)) {
      for (int n = span.from(); n < span.to(); n++) {
        residual[n] = samples[n] - expected[n];
      }
    }
    return residual;
  }

  /**
   * Takes out, to first order, each piece's small errors of timing and of clock rate, and its slow
   * offset. A burst is timed and levelled before its model is known, and distortion and tones bias
   * both.
   */
  SampledPair retimed(SignalModel model) {
    float[] expected = expected(model);
    float[] residual = residual(expected, valid);
    float[] weighted = NoiseWeighting.of(residual, samplesPerChip()).apply(residual);
    float[] slope = Phases.derivative(expected, samplesPerChip());
    float[] drift = new float[slope.length];
    for (Span span : inSamples(valid)) {

      NormalEquations timing = new NormalEquations(2);
      NormalEquations level = new NormalEquations(4);
      for (int n = span.from(); n < span.to(); n++) {
        double t = (n - span.centre()) / span.length();
        timing.add(new double[] {slope[n], slope[n] * t}, weighted[n], 1);
        level.add(new double[] {1, t, t * t, t * t * t}, residual[n], 1);
      }
      PolynomialFunction delay = new PolynomialFunction(timing.solve());
      PolynomialFunction offset = new PolynomialFunction(level.solve());
      for (int n = span.from(); n < span.to(); n++) {
        double t = (n - span.centre()) / span.length();
        drift[n] = (float) (slope[n] * delay.value(t) + offset.value(t));
      }
    }
    return new SampledPair(drive, Signals.plus(samples, -1, drift), valid);
  }
}
