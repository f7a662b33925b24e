package org.luxrig.signal;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.stat.StatUtils;

/** A value with its 95% confidence interval. */
public record Estimate(double value, double low, double high) {
  private static final double TAIL = 0.025;

  /**
   * A proportion with its Clopper-Pearson interval. Where events cluster, pass the effective number
   * of trials, which need not be whole (Korn and Graubard's adjustment).
   */
  public static Estimate proportion(double value, double trials) {
    double hits = value * trials;
    double misses = trials - hits;
    return new Estimate(
        value,
        value <= 0 ? 0 : betaQuantile(TAIL, hits, misses + 1),
        value >= 1 ? 1 : betaQuantile(1 - TAIL, hits + 1, misses));
  }

  /** Solved in the logarithm, since error rates span many decades. */
  private static double betaQuantile(double probability, double alpha, double beta) {
    if (Beta.regularizedBeta(Math.exp(-700), alpha, beta) >= probability) {
      return 0;
    }
    return Math.exp(
        new BrentSolver(1e-14, 1e-10)
            .solve(
                1000, x -> Beta.regularizedBeta(Math.exp(x), alpha, beta) - probability, -700, 0));
  }

  /** A statistic that cannot be negative, from its values with each block of data left out. */
  public static Estimate jackknife(double value, double[] leftOut) {
    int blocks = leftOut.length;
    double error = Math.sqrt((blocks - 1) * StatUtils.populationVariance(leftOut));
    double reach =
        error * new TDistribution(null, blocks - 1).inverseCumulativeProbability(1 - TAIL);
    return new Estimate(value, value - reach, value + reach).map(x -> Math.max(0, x));
  }

  /** Applies a non-decreasing function to the value and its bounds. */
  public Estimate map(DoubleUnaryOperator function) {
    return new Estimate(
        function.applyAsDouble(value), function.applyAsDouble(low), function.applyAsDouble(high));
  }
}
