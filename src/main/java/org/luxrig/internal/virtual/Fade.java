package org.luxrig.internal.virtual;

import org.jspecify.annotations.Nullable;
import org.luxrig.format.Settings;

/**
 * A periodic dip in the LED's light at the photodiode.
 *
 * @param depth the part of the light that is lost at the bottom of the dip
 * @param leadCycles how much earlier than half a period the bottom comes
 */
record Fade(double depth, double periodSeconds, double leadCycles) {
  static final String DEPTH = "motion.fade";
  static final String PHASE = "motion.fade-phase";

  static @Nullable Fade read(Settings settings, double symbolRateHz) {
    if (!settings.has(DEPTH)) {
      if (settings.has(PHASE)) {
        throw settings.error(PHASE, "has no fade to shift; add " + DEPTH + ", such as 0.3");
      }
      return null;
    }
    return new Fade(
        settings.number(DEPTH, Double.NaN, 0, 1),
        Motion.periodSeconds(settings, symbolRateHz),
        settings.number(PHASE, 0, -360, 360) / 360);
  }

  double transmission(double seconds) {
    return 1 - depth * RaisedCosine.at(seconds / periodSeconds + leadCycles);
  }
}
