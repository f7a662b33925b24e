package org.luxrig.rig.pi;

import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.luxrig.rig.Capture;

/**
 * ADC readings with their timestamps, from which evenly spaced samples are interpolated. Time is
 * counted in sample periods from the first sample. There is one reading for each sample, plus one
 * before the first and one after the last.
 */
final class Readings {
  private final double[] times;
  private final float[] values;
  private int count;

  Readings(int samples) {
    times = new double[samples + 2];
    values = new float[samples + 2];
  }

  void add(double time, float value) {
    times[count] = time;
    values[count++] = value;
  }

  /** Interpolates linearly, which cannot overshoot, so clipping still shows as 0 or 1. */
  Capture resampled(double sampleRateHz) {
    float[] samples = new float[count - 2];
    int before = 0;
    for (int n = 0; n < samples.length; n++) {
      while (times[before + 1] <= n) {
        before++;
      }
      double part = (n - times[before]) / (times[before + 1] - times[before]);
      samples[n] = (float) (values[before] + part * (values[before + 1] - values[before]));
    }
    StandardDeviation stray = new StandardDeviation(false);
    for (int i = 1; i < count; i++) {
      stray.increment(times[i] - i);
    }
    return new Capture(
        samples,
        stray.getResult() / sampleRateHz,
        sampleRateHz * samples.length / (times[count - 1] - times[1]));
  }
}
