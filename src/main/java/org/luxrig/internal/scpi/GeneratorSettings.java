package org.luxrig.internal.scpi;

import java.util.List;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;

/**
 * The {@code [generator]} table of a rig file.
 *
 * @param highLoad whether the load is a high impedance, and not 50 ohms
 * @param lowVolts the voltage at the load for drive level 0
 * @param highVolts and for drive level 1
 * @param highLoadGain replaces the dialect's, unless it is 0
 * @param settleSeconds how long to wait after switching the output on
 */
record GeneratorSettings(
    InstrumentAddress at,
    boolean highLoad,
    double lowVolts,
    double highVolts,
    double highLoadGain,
    double settleSeconds) {
  static final String LOAD = "generator.load";
  static final String LOW = "generator.low";
  static final String HIGH = "generator.high";

  private static final double MOST_VOLTS = 20;

  static GeneratorSettings read(RigFile file) {
    Settings settings = file.settings();
    InstrumentAddress at = InstrumentAddress.read(file, InstrumentRole.GENERATOR);
    if (!settings.has(LOAD)) {
      throw settings.error(
          LOAD,
          "is missing. Write \"50 ohm\" if the generator drives 50 ohms, and otherwise \"high\": a"
              + " wrong load doubles or halves every voltage");
    }
    for (String key : List.of(LOW, HIGH)) {
      if (!settings.has(key)) {
        throw settings.error(
            key,
            "is missing. Give low and high, the voltages at the load for no drive and for full"
                + " drive, such as \"0 V\" and \"1 V\": only you know what the LED can bear");
      }
    }
    double low = settings.quantity(LOW, "V", Double.NaN, -MOST_VOLTS, MOST_VOLTS);
    double high = settings.quantity(HIGH, "V", Double.NaN, -MOST_VOLTS, MOST_VOLTS);
    if (high <= low) {
      throw settings.error(HIGH, "must be above generator.low");
    }
    boolean matched = settings.word(LOAD).matches("(?i)50 ?(ohms?|\u03a9|\u2126)?");
    return new GeneratorSettings(
        at,
        !matched && settings.choice(LOAD, List.of("high", "50 ohm")).equals("high"),
        low,
        high,
        settings.number("generator.high-load-gain", 0, 1, 2),
        settings.quantity("generator.settle", "s", 0.01, 0, 60));
  }
}
