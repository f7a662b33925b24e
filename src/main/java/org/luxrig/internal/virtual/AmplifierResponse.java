package org.luxrig.internal.virtual;

import java.util.List;
import org.luxrig.format.Settings;

/**
 * What a virtual rig's amplifier does to the photodiode's current: a pole, saturation and another
 * pole. Each is absent if its value is infinite.
 *
 * @param saturation the largest output, in units of light
 * @param clips whether the output is linear up to that limit, or approaches it smoothly
 * @param thermalNoiseBehind whether thermal noise is added to the output, and not to the input
 */
record AmplifierResponse(
    double inputBandwidthHz,
    double saturation,
    boolean clips,
    double outputBandwidthHz,
    boolean thermalNoiseBehind) {
  private static final String SATURATION = "receiver.saturation";
  private static final String SHAPE = "receiver.saturation-shape";
  private static final double NONE = Double.POSITIVE_INFINITY;

  static AmplifierResponse read(Settings settings, double symbolRateHz) {
    if (settings.has(SHAPE) && !settings.has(SATURATION)) {
      throw settings.error(
          SHAPE, "has no level to saturate at; add " + SATURATION + ", such as 0.8");
    }
    return new AmplifierResponse(
        settings.quantity("receiver.bandwidth", "Hz", NONE, symbolRateHz / 200, 1e12),
        settings.number(SATURATION, NONE, 0.01, 1000),
        settings.choice(SHAPE, List.of("smooth", "clip")).equals("clip"),
        settings.quantity("receiver.output-bandwidth", "Hz", NONE, symbolRateHz / 200, 1e12),
        settings
            .choice("noise.thermal", List.of("before-amplifier", "behind-amplifier"))
            .equals("behind-amplifier"));
  }

  /** Whether the output is the input, in which case it does not matter where noise enters. */
  boolean isIdeal() {
    return inputBandwidthHz == NONE && saturation == NONE && outputBandwidthHz == NONE;
  }

  /** The sum of the poles' time constants. */
  double timeConstantSeconds() {
    return (1 / inputBandwidthHz + 1 / outputBandwidthHz) / (2 * Math.PI);
  }

  /** The smooth shape is Rapp's amplifier model with a smoothness of 1. */
  double saturate(double input) {
    if (Math.abs(input) >= saturation && clips) {
      return Math.copySign(saturation, input);
    }
    if (clips || saturation == NONE) {
      return input;
    }
    return input * saturation / Math.sqrt(saturation * saturation + input * input);
  }
}
