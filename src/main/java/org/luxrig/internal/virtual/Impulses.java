package org.luxrig.internal.virtual;

import java.util.function.DoubleSupplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.format.Settings;

/**
 * Impulsive noise: short stretches of white Gaussian noise that start as a Poisson process.
 * Overlapping stretches merge.
 *
 * @param deviation that of the noise while an impulse lasts
 */
record Impulses(double deviation, double rateHz, double durationSeconds) implements NoiseSource {
  static final String TABLE = "noise.impulses.";
  static final String RATE = TABLE + "rate";
  static final String DURATION = TABLE + "duration";

  static Impulses read(Settings settings, double deviation, double sampleRateHz) {
    double rateHz = settings.quantity(RATE, "Hz", Double.NaN, 1e-3, 1e12);
    double durationSeconds = Math.max(1 / sampleRateHz, settings.quantity(DURATION, "s", 0, 0, 10));
    if (rateHz * durationSeconds > 0.5) {
      throw settings.error(
          RATE,
          "times the duration is above 0.5, so the impulses would run together; lower one of them");
    }
    return new Impulses(deviation, rateHz, durationSeconds);
  }

  @Override
  public NoiseSource averagedOver(double periodSeconds, double statedSeconds) {
    // An impulse keeps its spectral density and its energy, though it fills whole samples.
    double filledSeconds = periodSeconds * Math.max(1, Math.rint(durationSeconds / periodSeconds));
    double power = statedSeconds / periodSeconds * durationSeconds / filledSeconds;
    return new Impulses(deviation * Math.sqrt(power), rateHz, durationSeconds);
  }

  @Override
  public DoubleSupplier begin(double samplePeriodSeconds, UniformRandomProvider random) {
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    ContinuousSampler interval =
        ZigguratSampler.Exponential.of(random, 1 / (rateHz * samplePeriodSeconds));
    double length = Math.max(1, Math.rint(durationSeconds / samplePeriodSeconds));
    return new DoubleSupplier() {
      // Times are in samples. An impulse that began before the burst may reach into it.
      private double nextStart = interval.sample() - length;
      private double end;
      private long now;

      @Override
      public double getAsDouble() {
        while (nextStart <= now) {
          end = nextStart + length;
          nextStart += interval.sample();
        }
        return now++ < end ? deviation * gaussian.sample() : 0;
      }
    };
  }
}
