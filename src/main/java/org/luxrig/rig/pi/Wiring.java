package org.luxrig.rig.pi;

import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.RigFile;

/**
 * The validated settings of a Pi rig file. A rig that only transmits has no ADC here, and one that
 * only receives has no LED.
 */
record Wiring(
    Settings settings,
    @Nullable LedDriver driver,
    @Nullable Adc adc,
    Clocking clocking,
    double maxDrive) {
  private static final double DEFAULT_SYMBOL_RATE_HZ = 1000;
  private static final int DEFAULT_SAMPLES_PER_CHIP = 4;
  private static final int FIRST_SPI0_PIN = 7;
  private static final int LAST_SPI0_PIN = 11;

  static Wiring read(RigFile file) {
    Settings settings = file.settings();
    // Both the LED and the ADC are read, so that the file of a complete rig can also be one side of
    // a split rig.
    LedDriver driver = LedDriver.read(settings);
    Adc adc = Adc.read(settings);
    int hold = file.samplesPerChip(DEFAULT_SAMPLES_PER_CHIP);
    Wiring wiring =
        new Wiring(
            settings,
            file.role().transmits() ? driver : null,
            file.role().receives() ? adc : null,
            new Clocking(file.symbolRateHz(DEFAULT_SYMBOL_RATE_HZ) * hold, hold),
            file.maxDrive());
    wiring.check();
    return wiring;
  }

  private void check() {
    if (driver != null && !settings.has("led.driver")) {
      throw settings.error("led.driver", "is missing; add gpio, mcp4921 or mcp4822");
    }
    if (adc != null && !settings.has("receiver.adc")) {
      throw settings.error("receiver.adc", "is missing; add mcp3008 or mcp3208");
    }
    if (driver instanceof LedDriver.Pin && maxDrive < 1) {
      throw settings.error(
          "max-drive",
          "is below 1, but a GPIO pin is fully on or off; remove it and use a larger resistor, or"
              + " drive the LED from a DAC");
    }
    if (adc != null) {
      checkNothingCollides(adc.address());
    }
    double seconds =
        (driver == null ? 0 : driver.busSeconds()) + (adc == null ? 0 : adc.busSeconds());
    requireRate(1 / seconds, "the chips reach at their SPI clocks");
  }

  private void checkNothingCollides(SpiAddress taken) {
    if (driver instanceof LedDriver.Dac dac && dac.address().equals(taken)) {
      throw settings.error(
          settings.has("led.device") ? "led.device" : "receiver.device",
          "puts both chips on " + taken.device() + "; give each its own chip select");
    }
    if (driver instanceof LedDriver.Pin pin
        && taken.bus() == 0
        && pin.number() >= FIRST_SPI0_PIN
        && pin.number() <= LAST_SPI0_PIN) {
      throw settings.error("led.pin", "belongs to the ADC's SPI bus; choose another, such as 17");
    }
  }

  /**
   * Refuses a sample rate above a limit. {@code whose} completes the error's phrase "the 20 kHz
   * that …".
   */
  void requireRate(double limitHz, String whose) {
    if (clocking.sampleRateHz() > limitHz) {
      throw settings.error(
          "symbol-rate",
          "%s at %d samples a chip needs %s, which is above the %s that %s; lower it, or samples-per-chip"
              .formatted(
                  Quantities.show(clocking.symbolRateHz(), "Hz"),
                  samplesPerChip(),
                  Quantities.show(clocking.sampleRateHz(), "Hz"),
                  Quantities.show(limitHz, "Hz"),
                  whose));
    }
  }

  int samplesPerChip() {
    return (int) clocking.samplesPerChip();
  }

  String description() {
    StringJoiner parts = new StringJoiner(", ");
    if (driver != null) {
      parts.add("LED on " + driver.description());
    }
    if (adc != null) {
      parts.add("photodiode on " + adc.description());
    }
    return parts.toString();
  }
}
