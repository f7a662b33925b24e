package org.luxrig.rig.pi;

import java.util.List;
import java.util.Locale;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;

/** The photodiode's converter, as {@code [receiver]} describes it. */
record Adc(Chip chip, SpiAddress address, int channel, int clockHz) {
  static final int FRAME_BYTES = 3;

  /** Any slower, and the sampling capacitor leaks during a conversion. */
  private static final double SLOWEST_CLOCK_HZ = 10e3;

  /** The fastest clocks are those at 2.7 V and at 5 V in Microchip DS21295 and DS21298. */
  enum Chip {
    MCP3008(10, 1_350_000, 3_600_000),
    MCP3208(12, 1_000_000, 2_000_000);

    final int bits;
    private final int lowSupplyHz;
    private final int fullSupplyHz;

    Chip(int bits, int lowSupplyHz, int fullSupplyHz) {
      this.bits = bits;
      this.lowSupplyHz = lowSupplyHz;
      this.fullSupplyHz = fullSupplyHz;
    }

    int fastestClockHz(double supplyVolts) {
      return supplyVolts >= 5 ? fullSupplyHz : lowSupplyHz;
    }
  }

  static Adc read(Settings settings) {
    Chip chip =
        Chip.valueOf(
            settings
                .choice("receiver.adc", List.of("mcp3008", "mcp3208"))
                .toUpperCase(Locale.ROOT));
    double supply = settings.quantity("receiver.supply", "V", 3.3, 2.7, 5.5);
    int limit = chip.fastestClockHz(supply);
    double clock = settings.quantity("receiver.spi-clock", "Hz", limit, SLOWEST_CLOCK_HZ, 1e9);
    if (clock > limit) {
      throw settings.error(
          "receiver.spi-clock",
          "is above the %s allowed for an %s at %s; lower it"
              .formatted(Quantities.show(limit, "Hz"), chip, Quantities.show(supply, "V")));
    }
    return new Adc(
        chip,
        SpiAddress.read(settings, "receiver.device", new SpiAddress(0, 0)),
        settings.integer("receiver.channel", 0, 0, 7),
        (int) clock);
  }

  /** The least time that a reading takes on the bus. */
  double busSeconds() {
    return 8.0 * FRAME_BYTES / clockHz;
  }

  String description() {
    return "%s channel %d on %s at %s"
        .formatted(chip, channel, address.device(), Quantities.show(clockHz, "Hz"));
  }
}
