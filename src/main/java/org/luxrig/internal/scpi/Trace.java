package org.luxrig.internal.scpi;

import org.luxrig.rig.Capture;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Timing;

/**
 * What an oscilloscope recorded.
 *
 * @param samples from 0 to 1 between the lowest and the highest voltage that its converter reads
 * @param intervalSeconds the time from one sample to the next
 */
record Trace(float[] samples, double intervalSeconds, double zeroVolts, double spanVolts) {
  /** Samples at another rate, from a time in the trace on. Each is the mean over its period. */
  Capture resampled(double fromSeconds, int count, double rateHz) {
    Timing timing = new Timing(fromSeconds / intervalSeconds, 1 / rateHz / intervalSeconds);
    float[] values = new Sampler(samples, timing.step()).read(timing, count);
    for (int n = 0; n < count; n++) {
      values[n] = values[n] < 0 ? 0 : values[n] > 1 ? 1 : values[n];
    }
    return new Capture(values, 0, 0, zeroVolts, spanVolts);
  }

  double seconds() {
    return samples.length * intervalSeconds;
  }
}
