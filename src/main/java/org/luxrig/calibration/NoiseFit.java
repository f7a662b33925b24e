package org.luxrig.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.luxrig.signal.Estimate;
import org.luxrig.signal.Span;

/**
 * Regresses squared residuals on the light level. Each is weighted by its own predicted variance,
 * which makes the fit maximum likelihood. The intervals leave out whole blocks, so they hold for
 * correlated residuals too.
 */
final class NoiseFit {
  private static final int REWEIGHTINGS = 4;
  private static final int BINS = 12;
  private static final int LEAST_IN_BIN = 50;
  private static final double CLEARLY_LIKELIER = 50;

  private NoiseFit() {}

  /**
   * Fits the noise.
   *
   * @param level the light at each sample: 0 if held dark, 1 if held bright
   * @param brightLight the r of the thesis at a level of 1
   * @param floor the least variance that the arithmetic can tell from none
   */
  static Noise of(
      float[] residual, float[] level, List<Span> blocks, double brightLight, double floor) {
    double[][] bins = bins(residual, level, blocks);
    // If the line would reach zero variance, the variance of the nearest bin is used.
    double[] fallback = {
      Math.max(floor, bins[0][2] / bins[0][0]),
      Math.max(floor, bins[bins.length - 1][2] / bins[bins.length - 1][0])
    };
    double[] line = {1, 1};
    double[][] sums = new double[blocks.size()][];
    for (int round = 0; round < REWEIGHTINGS; round++) {
      double[] weights = line;
      Arrays.setAll(sums, block -> sums(residual, level, blocks.get(block), weights));
      line = solve(sums, -1, fallback);
    }
    // Distortion peaks at both ends of the range, where reweighting a line can run away from it.
    double[][] plain = new double[blocks.size()][];
    Arrays.setAll(plain, block -> sums(residual, level, blocks.get(block), new double[] {1, 1}));
    if (misfit(bins, line) > misfit(bins, solve(plain, -1, fallback)) + CLEARLY_LIKELIER) {
      System.arraycopy(plain, 0, sums, 0, sums.length);
      line = solve(sums, -1, fallback);
    }
    double[][] leftOut = new double[blocks.size()][];
    Arrays.setAll(leftOut, block -> solve(sums, block, fallback));
    double[] whole = line;
    Function<ToDoubleFunction<double[]>, Estimate> estimate =
        of ->
            Estimate.jackknife(
                of.applyAsDouble(whole), Arrays.stream(leftOut).mapToDouble(of).toArray());
    return new Noise(
        unboundedIf(whole[0] == fallback[0], estimate.apply(ends -> ends[0])),
        unboundedIf(whole[1] == fallback[1], estimate.apply(ends -> ends[1])),
        zeroUnlessDetected(estimate.apply(ends -> (ends[1] / ends[0] - 1) / brightLight))
            .map(Math::sqrt),
        Arrays.stream(bins).mapToDouble(bin -> bin[1] / bin[0]).toArray(),
        Arrays.stream(bins).mapToDouble(bin -> bin[2] / bin[0]).toArray());
  }

  /** Twice the negative log-likelihood of a line, up to a constant. */
  private static double misfit(double[][] bins, double[] line) {
    double sum = 0;
    for (double[] bin : bins) {
      double variance = line[0] + (line[1] - line[0]) * Math.max(0, Math.min(1, bin[1] / bin[0]));
      sum += bin[2] / variance + bin[0] * Math.log(variance);
    }
    return sum;
  }

  /**
   * The square root makes a chance rise of 2% in the variance look like a ζ of 0.1. So a rise of
   * under three standard errors is reported as 0, with its upper bound.
   */
  private static Estimate zeroUnlessDetected(Estimate squared) {
    double standardError = (squared.high() - squared.value()) / 2;
    return squared.value() > 3 * standardError ? squared : new Estimate(0, 0, squared.high());
  }

  private static Estimate unboundedIf(boolean standIn, Estimate variance) {
    return standIn ? new Estimate(variance.value(), 0, variance.high()) : variance;
  }

  /** The weighted sums of 1, u, u², e² and u e². */
  private static double[] sums(float[] residual, float[] level, Span block, double[] line) {
    double least = 0.1 * Math.max(line[0], line[1]);
    double[] sums = new double[5];
    for (int n = block.from(); n < block.to(); n++) {
      double u = level[n];
      double variance = Math.max(least, line[0] + (line[1] - line[0]) * u);
      double weight = 1 / (variance * variance);
      double square = (double) residual[n] * residual[n];
      sums[0] += weight;
      sums[1] += weight * u;
      sums[2] += weight * u * u;
      sums[3] += weight * square;
      sums[4] += weight * u * square;
    }
    return sums;
  }

  /** The variances at levels 0 and 1, from all blocks but one. */
  private static double[] solve(double[][] blocks, int leftOut, double[] fallback) {
    double[] s = new double[5];
    for (int block = 0; block < blocks.length; block++) {
      for (int i = 0; block != leftOut && i < s.length; i++) {
        s[i] += blocks[block][i];
      }
    }
    double spread = s[0] * s[2] - s[1] * s[1];
    double slope = spread > 1e-9 * s[0] * s[0] ? (s[0] * s[4] - s[1] * s[3]) / spread : 0;
    double dark = (s[3] - slope * s[1]) / s[0];
    return new double[] {
      dark > 0 ? dark : fallback[0], dark + slope > 0 ? dark + slope : fallback[1]
    };
  }

  private static double[][] bins(float[] residual, float[] level, List<Span> blocks) {
    double[][] bins = new double[BINS][3];
    for (Span block : blocks) {
      for (int n = block.from(); n < block.to(); n++) {
        double[] bin = bins[(int) Math.max(0, Math.min(BINS - 1, level[n] * BINS))];
        bin[0]++;
        bin[1] += level[n];
        bin[2] += (double) residual[n] * residual[n];
      }
    }
    double least =
        Math.min(LEAST_IN_BIN, Arrays.stream(bins).mapToDouble(bin -> bin[0]).max().orElseThrow());
    return Arrays.stream(bins).filter(bin -> bin[0] >= least).toArray(double[][]::new);
  }
}
