package org.luxrig.internal.response;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.apache.commons.math3.util.MathUtils;

/**
 * Finds what a measured phase has beyond the minimum phase, a delay and an inversion. A receiver
 * removes the last two, and the rest is small enough to interpolate and to extend beyond the band.
 */
final class ExcessPhase {
  private ExcessPhase() {}

  /** The excess in radians at a frequency, from the points between two frequencies. */
  static DoubleUnaryOperator of(
      BodeCurve curve, DoubleUnaryOperator minimumPhase, double fromHz, double toHz) {
    double[] phases = curve.phases();
    double[] all = curve.frequenciesHz();
    int[] points =
        IntStream.range(0, all.length).filter(i -> all[i] >= fromHz && all[i] <= toHz).toArray();
    if (phases == null || points.length < 3) {
      return unused -> 0;
    }
    int count = points.length;
    double[] hertz = Arrays.stream(points).mapToDouble(i -> all[i]).toArray();
    double[] excess = new double[count];
    double[] weights = new double[count];
    for (int n = 0; n < count; n++) {
      // The steps of a logarithmic sweep outgrow half a turn, so the slope so far guides
      // unwrapping.
      double slope = n < 2 ? 0 : (excess[n - 1] - excess[0]) / (hertz[n - 1] - hertz[0]);
      double expected = n == 0 ? 0 : excess[n - 1] + slope * (hertz[n] - hertz[n - 1]);
      excess[n] =
          MathUtils.normalizeAngle(
              phases[points[n]] - minimumPhase.applyAsDouble(hertz[n]), expected);
      double width = hertz[Math.min(count - 1, n + 1)] - hertz[Math.max(0, n - 1)];
      weights[n] = Math.exp(2 * curve.logGains()[points[n]]) * width;
    }
    removeDelayAndInversion(hertz, excess, weights);
    UnivariateFunction between = new LinearInterpolator().interpolate(hertz, excess);
    return at ->
        at < hertz[0]
            ? excess[0] * at / hertz[0]
            : at > hertz[count - 1] ? excess[count - 1] * hertz[count - 1] / at : between.value(at);
  }

  /** Subtracts the weighted least-squares line that starts at a whole number of half turns. */
  private static void removeDelayAndInversion(double[] hertz, double[] phases, double[] weights) {
    double total = 0;
    double sumF = 0;
    double sumFf = 0;
    double sumP = 0;
    double sumFp = 0;
    for (int n = 0; n < hertz.length; n++) {
      total += weights[n];
      sumF += weights[n] * hertz[n];
      sumFf += weights[n] * hertz[n] * hertz[n];
      sumP += weights[n] * phases[n];
      sumFp += weights[n] * hertz[n] * phases[n];
    }
    double intercept = (sumP * sumFf - sumF * sumFp) / (total * sumFf - sumF * sumF);
    double start = Double.isFinite(intercept) ? Math.PI * Math.rint(intercept / Math.PI) : 0;
    double slope = (sumFp - start * sumF) / sumFf;
    for (int n = 0; n < hertz.length; n++) {
      phases[n] -= start + slope * hertz[n];
    }
  }
}
