package org.luxrig.internal.track;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * Timing recovery that needs no knowledge of the response, by the spectral line at the symbol rate
 * (Oerder and Meyr, 1988). When a response changes, its pilots seem to come earlier or later, and
 * would lead the sampling phase astray. The edges between the chips stay where they are.
 */
public final class ChipEdges {
  private static final int PHASES = 4;
  private static final int BLOCK_CHIPS = 2048;

  /** A block's variance is estimated from this many parts of it. */
  private static final int PARTS = 16;

  /** Less precise phases than this, in chips, mean a response so smooth that any phase will do. */
  private static final double MOST_DEVIATION = 0.06;

  /** With fewer samples a chip, the line is not in the capture. */
  private static final double LEAST_SAMPLES = 1.9;

  private ChipEdges() {}

  /**
   * The best sampling phase in some blocks of a burst.
   *
   * @param delays how many chips after a rough timing
   */
  public record Phase(List<Span> blocks, double[] delays, double[] variances) {}

  /** Measures the phase that gathers the most energy, unless the edges are too faint. */
  public static Optional<Phase> in(Sampler capture, Timing rough, int chips) {
    if (capture.nominalStep() < LEAST_SAMPLES) {
      return Optional.empty();
    }
    float[][] steps = new float[PHASES][];
    Fir difference = Fir.causal(1, -1);
    for (int phase = 0; phase < PHASES; phase++) {
      steps[phase] = difference.apply(capture.read(rough.later((double) phase / PHASES), chips));
    }
    List<Span> blocks = new ArrayList<>();
    List<double[]> measured = new ArrayList<>();
    List<Span> all = new Span(1, chips).split(Math.max(2, chips / BLOCK_CHIPS));
    for (Span block : all) {
      List<Complex> lines = block.split(PARTS).stream().map(part -> line(steps, part)).toList();
      Complex sum = lines.stream().reduce(Complex.ZERO, Complex::add);
      double scatter =
          lines.stream().mapToDouble(line -> Math.pow(line.divide(sum).getImaginary(), 2)).sum();
      double variance = scatter / Math.pow(2 * Math.PI, 2);
      if (variance < MOST_DEVIATION * MOST_DEVIATION) {
        double delay = sum.getArgument() / (2 * Math.PI);
        double last = measured.isEmpty() ? 0 : measured.get(measured.size() - 1)[0];
        blocks.add(block);
        measured.add(new double[] {delay - Math.rint(delay - last), variance + 1e-6});
      }
    }
    if (blocks.size() < Math.max(2, all.size() / 2)) {
      return Optional.empty();
    }
    double whole = Math.rint(measured.stream().mapToDouble(one -> one[0]).average().orElseThrow());
    return Optional.of(
        new Phase(
            blocks,
            measured.stream().mapToDouble(one -> one[0] - whole).toArray(),
            measured.stream().mapToDouble(one -> one[1]).toArray()));
  }

  /** The first Fourier coefficient of the energy against the sampling phase. */
  private static Complex line(float[][] steps, Span part) {
    double[] energy = new double[PHASES];
    Arrays.setAll(energy, phase -> Signals.centredDot(steps[phase], steps[phase], part));
    return new Complex(energy[0] - energy[2], energy[1] - energy[3]);
  }
}
