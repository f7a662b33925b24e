package org.luxrig.rig.pi;

import java.util.List;
import java.util.Locale;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;

/** What drives the LED, as {@code [led]} describes it. */
sealed interface LedDriver {
  static LedDriver read(Settings settings) {
    String name = settings.choice("led.driver", List.of("gpio", "mcp4921", "mcp4822"));
    if (name.equals("gpio")) {
      return new Pin(settings.integer("led.pin", 17, 2, 27));
    }
    List<String> channels = name.equals("mcp4822") ? List.of("a", "b") : List.of("a");
    return new Dac(
        name.toUpperCase(Locale.ROOT),
        SpiAddress.read(settings, "led.device", new SpiAddress(0, 1)),
        channels.indexOf(settings.choice("led.channel", channels)),
        (int) settings.quantity("led.spi-clock", "Hz", 4e6, 10e3, Dac.FASTEST_CLOCK_HZ));
  }

  Led open(Host host, double maxDrive);

  /** The least time that a change of level takes. */
  double busSeconds();

  String description();

  /** A GPIO pin, by its BCM number. */
  record Pin(int number) implements LedDriver {
    @Override
    public Led open(Host host, double maxDrive) {
      return new PinLed(host, number);
    }

    @Override
    public double busSeconds() {
      return 0;
    }

    @Override
    public String description() {
      return "GPIO " + number;
    }
  }

  /** An MCP4921 or MCP4822, whose limits are the same at every supply voltage. */
  record Dac(String chip, SpiAddress address, int channel, int clockHz) implements LedDriver {
    private static final double FASTEST_CLOCK_HZ = 20e6;
    private static final double SETTLING_SECONDS = 4.5e-6;

    @Override
    public Led open(Host host, double maxDrive) {
      return new DacLed(host, this, maxDrive);
    }

    @Override
    public double busSeconds() {
      return 16.0 / clockHz + SETTLING_SECONDS;
    }

    @Override
    public String description() {
      return "%s output %s on %s at %s"
          .formatted(chip, "AB".charAt(channel), address.device(), Quantities.show(clockHz, "Hz"));
    }
  }
}
