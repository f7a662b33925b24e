package org.luxrig.internal.model;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Noise with heavy tails, as Gaussian noise whose variance follows a Markov chain. A loud state
 * that lasts several samples makes errors come in bursts.
 *
 * @param variances of each state, rising, as multiples of the noise's usual variance
 * @param transitions from each state, the probability of each state at the next sample
 */
public record NoiseStates(double[] variances, double[][] transitions) {
  /** Gaussian noise. */
  public static final NoiseStates GAUSSIAN =
      new NoiseStates(new double[] {1}, new double[][] {{1}});

  private static final double IMPULSE = 6;

  public NoiseStates {
    int count = variances.length;
    if (transitions.length != count
        || Arrays.stream(variances).anyMatch(variance -> !(variance > 0))
        || Arrays.stream(transitions)
            .anyMatch(
                row ->
                    row.length != count
                        || Arrays.stream(row).anyMatch(p -> p < 0)
                        || !(Math.abs(Arrays.stream(row).sum() - 1) < 1e-6))) {
      throw new IllegalArgumentException(
          "each state needs a positive variance, and transitions that add up to 1");
    }
  }

  boolean isGaussian() {
    return variances.length == 1;
  }

  /** Whether the loudest state is so loud that a detector for Gaussian noise is misled by it. */
  public boolean hasImpulses() {
    return variances[variances.length - 1] > IMPULSE * variances[0];
  }

  /** The part of the time that is spent in each state. */
  public double[] shares() {
    double[][] steps = transitions;
    // Squaring 24 times gives the transitions over 16 million samples.
    for (int i = 0; i < 24; i++) {
      double[][] half = steps;
      steps = Arrays.stream(half).map(row -> after(row, half)).toArray(double[][]::new);
    }
    return steps[0];
  }

  private static double[] after(double[] shares, double[][] steps) {
    double[] next = new double[shares.length];
    Arrays.setAll(
        next,
        to -> IntStream.range(0, next.length).mapToDouble(i -> shares[i] * steps[i][to]).sum());
    double total = Arrays.stream(next).sum();
    return Arrays.stream(next).map(share -> share / total).toArray();
  }

  /** The variance over all states. */
  double meanVariance() {
    double[] shares = shares();
    return IntStream.range(0, shares.length).mapToDouble(i -> shares[i] * variances[i]).sum();
  }

  /** The state that follows another, for a uniform random number. */
  int next(int state, double uniform) {
    double left = uniform - transitions[state][state];
    for (int other = 0; left >= 0 && other < variances.length; other++) {
      left -= other == state ? 0 : transitions[state][other];
      if (left < 0) {
        return other;
      }
    }
    return state;
  }
}
