package org.luxrig.rig.virtual;

import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;

/** A chain that is linear behind the LED's curve, so that a sample is a sum of {@link Pulse}s. */
final class TabulatedChain implements SignalChain {
  private final Bench bench;
  private final Pulse pulse;
  private final NormalizedGaussianSampler gaussian;
  private final double samplePeriod;
  private final double idleLight;

  /** The last chips of light, twice over so that they can be read in one run. */
  private final float[] history;

  private int oldest;

  TabulatedChain(
      Bench bench, SampleClock clock, double idleLevel, NormalizedGaussianSampler gaussian) {
    this.bench = bench;
    this.gaussian = gaussian;
    samplePeriod = clock.periodSeconds();
    pulse =
        new Pulse(
            bench.room().echoes(),
            bench.led().bandwidthHz(),
            clock.symbolRateHz(),
            clock.periodChips());
    history = new float[2 * pulse.chips()];
    idleLight = bench.led().curve().value(idleLevel);
    Arrays.fill(history, (float) idleLight);
  }

  @Override
  public double idleOutput(double ambient) {
    return idleLight * bench.room().echoes().totalGain() + ambient;
  }

  @Override
  public void play(double level) {
    float light = (float) bench.led().curve().value(level);
    history[oldest] = light;
    history[oldest + pulse.chips()] = light;
    oldest = oldest + 1 == pulse.chips() ? 0 : oldest + 1;
  }

  @Override
  public double sample(double chipFraction, double ambient) {
    float[] weights = pulse.weights(chipFraction);
    float fromLed = 0;
    for (int i = 0; i < weights.length; i++) {
      fromLed += weights[i] * history[oldest + i];
    }
    double light = fromLed + ambient;
    double variance =
        (bench.thermalDensity() + bench.shotDensity() * Math.max(0, light)) / samplePeriod;
    return light + Math.sqrt(variance) * gaussian.sample();
  }
}
