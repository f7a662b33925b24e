package org.luxrig.internal.virtual;

import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.jspecify.annotations.Nullable;

/**
 * A signal chain that is linear after the LED's curve, so that each sample is a weighted sum from a
 * {@link PulseResponse}.
 */
final class TabulatedChain implements SignalChain {
  private final VirtualFrontEnd frontEnd;
  private final Propagation propagation;
  private final SampleClock clock;

  /** The table of each of the link's responses, from when it is first needed. */
  private final @Nullable PulseResponse[] pulses;

  /** The only table of a link that does not change, which spares each sample the mixing. */
  private final @Nullable PulseResponse steadyPulse;

  private final int chips;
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
      Propagation propagation,
      SampleClock clock,
      double idleLevel,
      NormalizedGaussianSampler gaussian) {
    this.frontEnd = frontEnd;
    this.gaussian = gaussian;
    samplePeriod = clock.periodSeconds();
    this.propagation = propagation;
    this.clock = clock;
    pulses = new PulseResponse[propagation.responses().echoes().size()];
    chips =
        propagation.responses().echoes().stream()
            .mapToInt(
                echoes ->
                    PulseResponse.chips(
                        echoes,
                        frontEnd.led().bandwidthHz(),
                        clock.symbolRateHz(),
                        clock.periodChips()))
            .max()
            .orElseThrow();
    history = new float[2 * chips];
    idleLight = frontEnd.led().curve().value(idleLevel);
    Arrays.fill(history, (float) idleLight);
    steadyPulse = propagation.isSteady() ? pulse(0) : null;
  }

  @Override
  public double idleOutput(double ambient) {
    return idleLight * propagation.totalGain() + ambient;
  }

  @Override
  public void play(double level) {
    float light = (float) frontEnd.led().curve().value(level);
    history[oldest] = light;
    history[oldest + chips] = light;
    oldest = oldest + 1 == chips ? 0 : oldest + 1;
  }

  @Override
  public double sample(double chipFraction, double ambient) {
    double fromLed =
        steadyPulse == null ? mixed(chipFraction) : sum(steadyPulse.weights(chipFraction), oldest);
    double light = fromLed + ambient;
    double variance =
        (frontEnd.thermalDensity() + frontEnd.shotDensity() * Math.max(0, light)) / samplePeriod;
    return light + Math.sqrt(variance) * gaussian.sample();
  }

  private double mixed(double chipFraction) {
    double light = propagation.weight() * through(pulse(propagation.index()), chipFraction);
    return propagation.nextWeight() == 0
        ? light
        : light + propagation.nextWeight() * through(pulse(propagation.index() + 1), chipFraction);
  }

  private PulseResponse pulse(int response) {
    PulseResponse pulse = pulses[response];
    if (pulse == null) {
      pulse = propagation.responses().pulse(response, frontEnd.led().bandwidthHz(), clock);
      pulses[response] = pulse;
    }
    return pulse;
  }

  private float through(PulseResponse pulse, double chipFraction) {
    float[] weights = pulse.weights(chipFraction);
    return sum(weights, oldest + chips - weights.length);
  }

  private float sum(float[] weights, int first) {
    float light = 0;
    for (int i = 0; i < weights.length; i++) {
      light += weights[i] * history[first + i];
    }
    return light;
  }
}
