package org.luxrig.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.luxrig.signal.Fir;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * A fractionally spaced MMSE filter: from every sample of a link to one value a chip. It is fitted
 * by least squares to a simulation, so it allows for the noise's spectrum and for distortion.
 *
 * @param filters one for each sample of a chip
 * @param centre the mean sample, which stands in beyond the ends of a stream
 */
public record FineEqualiser(List<Fir> filters, double centre, double offset) {
  /** With this many chips to fit to, a filter leaves under 1% more error than the ideal one. */
  public static final int DESIGN_CHIPS = 3 << 14;

  private static final int LEAST_REACH = 16;
  private static final int MOST_REACH = 40;

  /** The lags for a filter whose output should peak that many chips after each chip. */
  public static Span lagsFor(LearnedLink link, int wantedPeakLag) {
    int reach =
        Math.min(
            MOST_REACH,
            Math.max(
                LEAST_REACH, Math.max(link.noiseMemoryChips(), link.signal().lags().length())));
    int middle = wantedPeakLag - link.signal().peakLag();
    return new Span(middle - reach, middle + reach + 1);
  }

  /**
   * Fits the unbiased filter that comes nearest to some values. Both streams are taken to repeat,
   * so they should begin and end alike.
   */
  public static FineEqualiser fit(float[] samples, float[] wanted, Span lags) {
    return fitEach(samples, new float[][] {wanted}, lags).get(0);
  }

  /**
   * Fits the filter that makes a link's samples look as if their drive levels had passed through
   * other taps. Beyond its ends the drive is at the idle level.
   */
  public static FineEqualiser shaping(
      LearnedLink link, float[] samples, float[] drive, double idleLevel, Fir taps) {
    float[] wanted =
        Signals.scaled(taps.apply(Signals.scaled(drive, 1, -idleLevel)), 1, idleLevel * taps.sum());
    int peak = taps.firstLag() - taps.alignedTo(Fir.identity()).firstLag();
    return fit(samples, wanted, lagsFor(link, peak));
  }

  /** Fits one filter for each of several sets of values, which share most of the work. */
  public static List<FineEqualiser> fitEach(float[] samples, float[][] wanted, Span lags) {
    double centre = Signals.mean(samples);
    float[][] phases =
        Phases.split(Signals.scaled(samples, 1, -centre), samples.length / wanted[0].length);
    DecompositionSolver solver =
        NormalEquations.factor(gram(phases, lags.length()), 1e-7).getSolver();
    return Arrays.stream(wanted)
        .map(
            values ->
                new FineEqualiser(
                    filters(solver, phases, values, lags), centre, Signals.mean(values)))
        .toList();
  }

  private static RealMatrix gram(float[][] phases, int taps) {
    double[][] gram = new double[phases.length * taps][phases.length * taps];
    for (int a = 0; a < phases.length; a++) {
      for (int b = 0; b < phases.length; b++) {
        double[] products = Correlation.circular(phases[a], phases[b], new Span(0, taps));
        for (int i = 0; i < taps; i++) {
          for (int j = i; j < taps; j++) {
            gram[a * taps + i][b * taps + j] = products[j - i];
            gram[b * taps + j][a * taps + i] = products[j - i];
          }
        }
      }
    }
    return new Array2DRowRealMatrix(gram, false);
  }

  private static List<Fir> filters(
      DecompositionSolver solver, float[][] phases, float[] wanted, Span lags) {
    float[] target = Signals.scaled(wanted, 1, -Signals.mean(wanted));
    RealVector moments =
        new ArrayRealVector(
            Arrays.stream(phases)
                .flatMapToDouble(phase -> Arrays.stream(Correlation.circular(target, phase, lags)))
                .toArray(),
            false);
    RealVector solved = solver.solve(moments);
    // An MMSE estimate leans towards the mean. Decisions are better without that bias.
    double explained = solved.dotProduct(moments);
    double unbias =
        explained > 0
            ? Signals.centredDot(target, target, new Span(0, target.length)) / explained
            : 1;
    int taps = lags.length();
    return IntStream.range(0, phases.length)
        .mapToObj(
            s -> new Fir(solved.getSubVector(s * taps, taps).toArray(), -lags.from()).times(unbias))
        .toList();
  }

  /** One value for each chip of some samples. */
  public float[] apply(float[] samples) {
    float[][] phases = Phases.split(Signals.scaled(samples, 1, -centre), filters.size());
    float[] sum = Signals.scaled(filters.get(0).apply(phases[0]), 1, offset);
    for (int s = 1; s < phases.length; s++) {
      sum = Signals.plus(sum, 1, filters.get(s).apply(phases[s]));
    }
    return sum;
  }

  /** Takes a gradient at the result of {@link #apply} back to the samples. */
  public float[] pullBack(float[] atChips) {
    return Phases.join(
        filters.stream().map(filter -> filter.mirrored().apply(atChips)).toArray(float[][]::new));
  }
}
