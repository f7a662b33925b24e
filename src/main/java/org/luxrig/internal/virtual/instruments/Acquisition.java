package org.luxrig.internal.virtual.instruments;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.luxrig.internal.virtual.SampleTimes;

/** One triggered record. Its samples are simulated only as far as they are read. */
final class Acquisition {
  private final ScopeInputs inputs;
  private final double triggerSeconds;
  private final SampleTimes times;
  private final List<Vertical> verticals;

  /** For each channel, the trace that was read last. */
  private final Map<Integer, Trace> traces = new HashMap<>();

  private static final class Trace {
    private final int points;
    private final DoubleSupplier volts;
    private short[] codes = new short[0];
    private int filled;

    Trace(int points, DoubleSupplier volts) {
      this.points = points;
      this.volts = volts;
    }
  }

  /**
   * Describes a record.
   *
   * @param triggerSeconds on the generator's clock
   * @param times on the oscilloscope's clock, from the trigger
   */
  Acquisition(
      ScopeInputs inputs, double triggerSeconds, SampleTimes times, List<Vertical> verticals) {
    this.inputs = inputs;
    // The sample clock runs freely, so the trigger falls anywhere within a sample.
    this.triggerSeconds = triggerSeconds - inputs.uniform("sample phase") * times.periodSeconds();
    this.times = times;
    this.verticals = verticals;
  }

  SampleTimes times() {
    return times;
  }

  Vertical vertical(int channel) {
    return verticals.get(channel - 1);
  }

  /**
   * Some codes of a channel, or none if it was not displayed.
   *
   * @param points how many the whole record is given in. Fewer than it has are each a longer mean
   * @param from the first, from 0; {@code to} is the one after the last. Both are clamped
   */
  short[] codes(int channel, int points, int from, int to) {
    Vertical vertical = vertical(channel);
    int end = Math.min(to, points);
    if (!vertical.displayed() || from >= end) {
      return new short[0];
    }
    Trace trace = traces.get(channel);
    if (trace == null || trace.points != points) {
      double ratio = inputs.frontEnd().clockRatio();
      SampleTimes seen =
          new SampleTimes(
              triggerSeconds + times.startSeconds() * ratio,
              times.withCount(points).periodSeconds() * ratio,
              points);
      trace = new Trace(points, inputs.volts(channel, vertical.coupling(), seen));
      traces.put(channel, trace);
    }
    if (end > trace.codes.length) {
      trace.codes = Arrays.copyOf(trace.codes, Math.min(points, 2 * end));
    }
    while (trace.filled < end) {
      trace.codes[trace.filled++] = vertical.code(trace.volts.getAsDouble());
    }
    return Arrays.copyOfRange(trace.codes, from, end);
  }
}
