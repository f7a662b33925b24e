package org.luxrig.rig.virtual;

import org.luxrig.format.Settings;

/**
 * The {@code [ambient]} light of a virtual rig. Lamps flicker at twice the mains frequency.
 *
 * @param level its mean, where the LED at full drive gives 1
 * @param flicker the amplitude of that flicker, as a part of the level
 */
record Ambient(double level, double flicker, double mainsHz) {
  static Ambient read(Settings settings) {
    return new Ambient(
        settings.number("ambient.level", 0, 0, 100),
        settings.number("ambient.flicker", 0, 0, 1),
        settings.quantity("ambient.mains", "Hz", 50, 1, 1000));
  }

  /** The light at a time. Its harmonics are those of a rectified sine. */
  double at(double seconds) {
    double cosine = Math.cos(4 * Math.PI * mainsHz * seconds);
    double second = 2 * cosine * cosine - 1;
    double third = cosine * (2 * second - 1);
    return Math.max(0, level * (1 - flicker * (cosine + second / 5 + third * 3 / 35)));
  }
}
