package org.luxrig.internal.virtual;

import org.luxrig.format.Settings;

/**
 * The keys {@code at} and {@code every} of a table: when its events start, on the rig's clock.
 *
 * @param everySeconds infinite if there is only one event
 */
record Schedule(double atSeconds, double everySeconds) {
  static final String AT = "at";
  static final String EVERY = "every";

  static Schedule read(Settings settings, String table, double symbolRateHz) {
    double longest = LinkChanges.LONGEST_SECONDS;
    return new Schedule(
        settings.quantity(table + AT, "s", Double.NaN, 0, longest),
        settings.quantity(table + EVERY, "s", Double.POSITIVE_INFINITY, 1 / symbolRateHz, longest));
  }

  /** The number of the latest event to have started by a time, or 0 if none has. */
  long latest(double seconds) {
    return Math.max(0, (long) ((seconds - atSeconds) / everySeconds));
  }

  /** When an event starts, which is infinite for one that never does. The first is number 0. */
  double startSeconds(long event) {
    return event == 0 ? atSeconds : atSeconds + (double) event * everySeconds;
  }
}
