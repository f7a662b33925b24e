package org.luxrig.internal.virtual;

/** A first-order low-pass filter in time steps, exact for an input that is constant in each. */
final class Pole {
  /**
   * The fraction of the gap between output and input that remains at the end of a step, and its
   * mean over the step.
   */
  private final double decay;

  private final double meanDecay;
  private double state;

  /**
   * Starts settled.
   *
   * @param bandwidthHz the half-power frequency; an infinite one passes the input unchanged
   */
  Pole(double bandwidthHz, double stepSeconds, double settledAt) {
    double timeConstants = 2 * Math.PI * bandwidthHz * stepSeconds;
    decay = Math.exp(-timeConstants);
    meanDecay = -Math.expm1(-timeConstants) / timeConstants;
    state = settledAt;
  }

  /** Advances by one step, and returns the mean output over it. */
  double step(double input) {
    double distance = state - input;
    state = input + distance * decay;
    return input + distance * meanDecay;
  }
}
