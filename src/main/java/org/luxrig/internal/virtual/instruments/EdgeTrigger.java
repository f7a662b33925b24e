package org.luxrig.internal.virtual.instruments;

import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import org.luxrig.internal.virtual.SampleTimes;

/**
 * An edge trigger.
 *
 * @param source a channel from 1, or one of the constants here
 * @param levelVolts at the input's connector
 */
record EdgeTrigger(int source, boolean rising, double levelVolts, Vertical.Coupling coupling) {
  static final int EXTERNAL = 5;

  /** The start of the same instrument's own waveform. */
  static final int GENERATOR = 6;

  private static final int SAMPLES_PER_POINT = 4;
  private static final int MOST_SAMPLES = 1 << 25;
  private static final int MOST_FINE_SAMPLES = 1 << 16;

  /** A constant drive is watched for a whole cycle of the mains. */
  private static final SampleTimes AT_REST = new SampleTimes(0, 5e-6, 4000);

  /** When the source first crosses the level, on the generator's clock, if it ever does. */
  OptionalDouble find(ScopeInputs inputs, double resolutionSeconds) {
    if (source == 1) {
      return findInReceiver(inputs, resolutionSeconds);
    }
    boolean crosses =
        source == GENERATOR
            || ((source == EXTERNAL || (source == 2 && coupling != Vertical.Coupling.GND))
                && levelVolts > 0
                && levelVolts < ScopeInputs.SYNC_VOLTS);
    return crosses && !inputs.signal().isConstant()
        ? OptionalDouble.of(rising ? 0 : 0.5 / inputs.signal().frequencyHz())
        : OptionalDouble.empty();
  }

  private OptionalDouble findInReceiver(ScopeInputs inputs, double resolutionSeconds) {
    SampleTimes coarse = inputs.signal().isConstant() ? AT_REST : searched(inputs);
    OptionalDouble found = crossing(inputs, coarse);
    double period = coarse.periodSeconds();
    if (found.isEmpty() || resolutionSeconds >= period) {
      return found;
    }
    // The record is finer than the search was, so the edge is looked for again nearby.
    int count = (int) Math.min(MOST_FINE_SAMPLES, Math.ceil(2 * period / resolutionSeconds));
    SampleTimes fine = new SampleTimes(found.getAsDouble() - period, period, 2).withCount(count);
    return OptionalDouble.of(crossing(inputs, fine).orElse(found.getAsDouble()));
  }

  private OptionalDouble crossing(ScopeInputs inputs, SampleTimes times) {
    DoubleSupplier volts = inputs.volts(1, coupling, times);
    double sign = rising ? 1 : -1;
    double previous = sign * (volts.getAsDouble() - levelVolts);
    for (int i = 1; i < times.count(); i++) {
      double next = sign * (volts.getAsDouble() - levelVolts);
      if (previous < 0 && next >= 0) {
        // Each sample stands for the middle of its period.
        double place = i - 0.5 + previous / (previous - next);
        return OptionalDouble.of(times.startSeconds() + place * times.periodSeconds());
      }
      previous = next;
    }
    return OptionalDouble.empty();
  }

  /** Two cycles hold every edge that more would. */
  private static SampleTimes searched(ScopeInputs inputs) {
    GeneratorSignal signal = inputs.signal();
    double period = 1 / (SAMPLES_PER_POINT * signal.pointRateHz());
    double seconds =
        Math.min(2, signal.cycles()) / signal.frequencyHz() + inputs.frontEnd().responseSeconds();
    return new SampleTimes(
        inputs.nowSeconds() - period, period, (int) Math.min(MOST_SAMPLES, seconds / period + 3));
  }
}
