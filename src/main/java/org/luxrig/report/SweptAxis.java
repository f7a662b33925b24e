package org.luxrig.report;

import java.util.Arrays;
import java.util.Map;
import org.luxrig.run.Point;

/**
 * The axis of a swept quantity.
 *
 * @param unit by which its values are divided
 */
record SweptAxis(String title, double unit, boolean logarithmic) {
  private static final Map<String, String> TITLES =
      Map.ofEntries(
          Map.entry(Point.Setting.EBN0, "Eb/N0 (dB)"),
          Map.entry(Point.Swept.AMPLITUDE, "amplitude (part of full drive)"),
          Map.entry(Point.Swept.BIAS, "bias (part of full drive)"),
          Map.entry("room.distance", "distance (m)"),
          Map.entry("room.x", "x (m)"),
          Map.entry("room.y", "y (m)"),
          Map.entry("room.tilt", "tilt (°)"),
          Map.entry("room.field-of-view", "field of view (°)"),
          Map.entry("room.half-power-angle", "half-power angle (°)"),
          Map.entry("motion.speed", "speed (m/s)"),
          Map.entry("scheme.bias", "DC bias (dB)"),
          Map.entry("scheme.clip", "clipping level (dB)"));

  private static final Map<String, String> MOLECULAR =
      Map.of(
          "ts", "time for each bit (s)",
          "tb", "time for each bit (s)",
          "r0", "distance (µm)",
          "distance", "distance (µm)",
          "rr", "radius of the receiver (µm)",
          "d", "coefficient of diffusion (µm²/s)",
          "drift", "drift (µm/s)",
          "counting", "variance of the counter (molecules²)");

  /**
   * The axis for some values of a key.
   *
   * @param simulated whether it is a key of a channel, and not of a rig
   */
  static SweptAxis of(String key, double[] values, boolean simulated) {
    double most = Arrays.stream(values).map(Math::abs).max().orElse(1);
    double least = Arrays.stream(values).min().orElse(1);
    String base =
        key.equals(Point.Swept.SYMBOL_RATE)
            ? "Bd"
            : key.matches(".*\\..*(bandwidth|frequency|corner|coupling|wander|mains)")
                ? "Hz"
                : key.matches(".*\\.(delay|duration|period|every)") ? "s" : "";
    if (base.isEmpty() || most == 0) {
      String plain =
          key.endsWith("-db")
              ? key.replaceFirst("-db$", " (dB)")
              : key.replaceFirst("^scheme\\.", "");
      return new SweptAxis(
          simulated && MOLECULAR.containsKey(key)
              ? MOLECULAR.getOrDefault(key, key)
              : TITLES.getOrDefault(key, plain),
          1,
          false);
    }
    int thousands = Math.max(-3, Math.min(3, (int) Math.floor(Math.log10(most) / 3)));
    String prefix = "nµm kMG".substring(thousands + 3, thousands + 4).strip();
    String name = key.equals(Point.Swept.SYMBOL_RATE) ? "symbol rate" : key;
    return new SweptAxis(
        name + " (" + prefix + base + ")",
        Math.pow(1000, thousands),
        least > 0 && most >= 16 * least);
  }

  /** A key as a part of a file's name. */
  static String fileName(String key) {
    return key.replaceAll("[^\\w-]+", "-");
  }
}
