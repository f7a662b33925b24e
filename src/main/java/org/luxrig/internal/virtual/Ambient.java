package org.luxrig.internal.virtual;

import org.luxrig.format.Settings;

/**
 * The {@code [ambient]} light of a virtual rig. Lamps flicker at twice the mains frequency.
 *
 * @param level its mean, where the LED at full drive gives 1
 * @param flicker the part of that level that follows the mains
 */
record Ambient(double level, double flicker, double mainsHz) {
  static Ambient read(Settings settings) {
    return new Ambient(
        settings.number("ambient.level", 0, 0, 100),
        settings.number("ambient.flicker", 0, 0, 1),
        settings.quantity("ambient.mains", "Hz", 50, 1, 1000));
  }

  /** The ambient light at a time. Its flickering part is a rectified sine. */
  double at(double seconds) {
    return level
        * (1
            - flicker
            + flicker * Math.PI / 2 * Math.abs(Math.sin(2 * Math.PI * mainsHz * seconds)));
  }
}
