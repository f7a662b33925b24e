package org.luxrig.rig.pi;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.format.Settings;

/** Which SPI bus a chip is on, and which chip select it has. */
record SpiAddress(int bus, int chipSelect) {
  private static final Pattern DEVICE = Pattern.compile("/dev/spidev([0-6])\\.([0-2])");

  static SpiAddress read(Settings settings, String key, SpiAddress fallback) {
    if (!settings.has(key)) {
      return fallback;
    }
    Matcher name = DEVICE.matcher(settings.text(key));
    if (!name.matches()) {
      throw settings.error(key, "must be an SPI device of the Pi, such as " + fallback.device());
    }
    return new SpiAddress(Integer.parseInt(name.group(1)), Integer.parseInt(name.group(2)));
  }

  String device() {
    return "/dev/spidev" + bus + "." + chipSelect;
  }
}
