package org.luxrig.signal;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;

/** Chooses the instant within a chip at which a channel is read, since its taps depend on it. */
public final class SamplingPhase {
  private static final int TRIALS = 16;

  private SamplingPhase() {}

  /**
   * Returns the delay, within half a chip, that gathers the most energy. Interpolation keeps the
   * energy at every phase, so there it returns the one with the most compact response.
   *
   * @param responseAt fits the channel with the timing that many chips later
   */
  public static double best(Sampler capture, DoubleFunction<Fir> responseAt) {
    DoubleUnaryOperator merit =
        delay -> {
          Fir response = responseAt.apply(delay);
          return capture.averages()
              ? response.energy()
              : -Arrays.stream(response.taps()).map(Math::abs).sum();
        };
    double best = 0;
    double bestMerit = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < TRIALS; i++) {
      double delay = (double) i / TRIALS - 0.5;
      double value = merit.applyAsDouble(delay);
      if (value > bestMerit) {
        bestMerit = value;
        best = delay;
      }
    }
    double before = merit.applyAsDouble(best - 1.0 / TRIALS);
    double after = merit.applyAsDouble(best + 1.0 / TRIALS);
    double curvature = 2 * bestMerit - before - after;
    double vertex = curvature > 0 ? (after - before) / (2 * curvature) : 0;
    return best + Math.max(-1, Math.min(1, vertex)) / TRIALS;
  }
}
