package org.luxrig.internal.virtual;

import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;

/**
 * The {@code [receiver]} table of a virtual rig, which converts light to a fraction of the ADC's
 * range.
 *
 * @param gain what the LED at full drive adds; negative if the amplifier inverts
 * @param offset the reading in the dark, or the mean reading if the amplifier is AC-coupled
 * @param couplingHz the corner of the AC coupling, or 0
 */
record Amplifier(
    double gain,
    double offset,
    double couplingHz,
    int adcBits,
    double delaySeconds,
    double clockOffsetPpm,
    AmplifierResponse response) {
  static Amplifier read(RigFile file, double symbolRateHz) {
    Settings settings = file.settings();
    boolean inverted = settings.flag("receiver.inverted");
    double couplingHz = settings.quantity("receiver.ac-coupling", "Hz", 0, 0, symbolRateHz / 10);
    double delaySeconds = settings.quantity("receiver.delay", "s", 0, 0, 1000);
    if (delaySeconds * symbolRateHz > file.slackChips()) {
      throw settings.error(
          "receiver.delay",
          "is %s chips, so a burst would end after its capture; raise slack-chips above that"
              .formatted(Quantities.digits(delaySeconds * symbolRateHz, 6)));
    }
    return new Amplifier(
        settings.number("receiver.gain", 0.25, 0, 1000) * (inverted ? -1 : 1),
        settings.number("receiver.offset", couplingHz > 0 ? 0.5 : inverted ? 0.65 : 0.35, -10, 10),
        couplingHz,
        settings.integer("receiver.adc-bits", 12, 1, 16),
        delaySeconds,
        settings.number("receiver.clock-offset-ppm", 0, -50_000, 50_000),
        AmplifierResponse.read(settings, symbolRateHz));
  }

  Amplifier withGainTimes(double factor) {
    return new Amplifier(
        gain * factor, offset, couplingHz, adcBits, delaySeconds, clockOffsetPpm, response);
  }
}
