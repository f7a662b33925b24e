package org.luxrig.internal.virtual;

import java.util.function.DoubleSupplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.format.Settings;

/** Gaussian noise whose spectrum is flat below a corner and falls by 20 dB a decade above it. */
record LowFrequencyNoise(double deviation, double cornerHz) implements NoiseSource {
  static final String TABLE = "noise.low-frequency.";
  static final String CORNER = TABLE + "corner";

  static LowFrequencyNoise read(Settings settings, double deviation, double sampleRateHz) {
    return new LowFrequencyNoise(
        deviation, settings.quantity(CORNER, "Hz", Double.NaN, 1e-3, sampleRateHz / 10));
  }

  @Override
  public NoiseSource averagedOver(double periodSeconds, double statedSeconds) {
    double power = powerOfMean(periodSeconds) / powerOfMean(statedSeconds);
    return new LowFrequencyNoise(deviation * Math.sqrt(power), cornerHz);
  }

  /** The variance of a Gauss-Markov process's mean over a period, relative to its own. */
  private double powerOfMean(double periodSeconds) {
    double x = 2 * Math.PI * cornerHz * periodSeconds;
    return x < 1e-4 ? 1 : 2 * (x + Math.expm1(-x)) / (x * x);
  }

  @Override
  public DoubleSupplier begin(double samplePeriodSeconds, UniformRandomProvider random) {
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    double correlation = Math.exp(-2 * Math.PI * cornerHz * samplePeriodSeconds);
    double innovation = deviation * Math.sqrt(1 - correlation * correlation);
    return new DoubleSupplier() {
      private double value = deviation * gaussian.sample();

      @Override
      public double getAsDouble() {
        value = correlation * value + innovation * gaussian.sample();
        return value;
      }
    };
  }
}
