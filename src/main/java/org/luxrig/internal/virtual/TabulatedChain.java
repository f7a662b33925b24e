package org.luxrig.internal.virtual;

import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;

/**
 * A signal chain that is linear after the LED's curve, so that each sample is a weighted sum from a
 * {@link PulseResponse}.
 */
final class TabulatedChain implements SignalChain {
  private final VirtualFrontEnd frontEnd;
  private final PulseResponse pulse;
  private final NormalizedGaussianSampler gaussian;
  private final double samplePeriod;
  private final double idleLight;

  /**
   * The light of the most recent chips, stored twice so that they can be read without wrapping
   * round.
   */
  private final float[] history;

  private int oldest;

  TabulatedChain(
      VirtualFrontEnd frontEnd,
      SampleClock clock,
      double idleLevel,
      NormalizedGaussianSampler gaussian) {
    this.frontEnd = frontEnd;
    this.gaussian = gaussian;
    samplePeriod = clock.periodSeconds();
    pulse =
        new PulseResponse(
            frontEnd.room().echoes(),
            frontEnd.led().bandwidthHz(),
            clock.symbolRateHz(),
            clock.periodChips());
    history = new float[2 * pulse.chips()];
    idleLight = frontEnd.led().curve().value(idleLevel);
    Arrays.fill(history, (float) idleLight);
  }

  @Override
  public double idleOutput(double ambient) {
    return idleLight * frontEnd.room().echoes().totalGain() + ambient;
  }

  @Override
  public void play(double level) {
    float light = (float) frontEnd.led().curve().value(level);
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
        (frontEnd.thermalDensity() + frontEnd.shotDensity() * Math.max(0, light)) / samplePeriod;
    return light + Math.sqrt(variance) * gaussian.sample();
  }
}
