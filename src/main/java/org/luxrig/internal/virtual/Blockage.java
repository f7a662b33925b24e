package org.luxrig.internal.virtual;

import org.jspecify.annotations.Nullable;
import org.luxrig.format.Settings;

/**
 * The {@code [blockage]} table of a virtual rig: a shadow between the LED and the photodiode.
 *
 * @param durationSeconds from when it starts to close until it has opened again
 * @param depth the part of the LED's light that it takes
 * @param edgeSeconds how long it takes to close, and to open
 */
record Blockage(Schedule schedule, double durationSeconds, double depth, double edgeSeconds) {
  static final String TABLE = "blockage.";
  private static final String EVERY = TABLE + Schedule.EVERY;
  private static final String DURATION = TABLE + "duration";
  private static final String DEPTH = TABLE + "depth";
  private static final String EDGE = TABLE + "edge";

  static @Nullable Blockage read(Settings settings, double symbolRateHz) {
    if (!KeyGroup.of(TABLE + Schedule.AT, EVERY, DURATION, DEPTH, EDGE).isGiven(settings)) {
      return null;
    }
    Schedule schedule = Schedule.read(settings, TABLE, symbolRateHz);
    double longest = LinkChanges.LONGEST_SECONDS;
    double duration = settings.quantity(DURATION, "s", Double.NaN, 1 / symbolRateHz, longest);
    if (schedule.everySeconds() < duration) {
      throw settings.error(
          EVERY, "is shorter than " + DURATION + ", so the shadows would overlap; lengthen it");
    }
    double edge = settings.quantity(EDGE, "s", duration / 10, 0, longest);
    if (2 * edge > duration) {
      throw settings.error(
          EDGE, "is more than half of " + DURATION + ", which includes both edges; shorten it");
    }
    return new Blockage(schedule, duration, settings.number(DEPTH, 1, 0, 1), edge);
  }

  double transmission(double seconds) {
    double since = seconds - schedule.startSeconds(schedule.latest(seconds));
    if (since < 0 || since >= durationSeconds) {
      return 1;
    }
    double inside = Math.min(since, durationSeconds - since);
    return 1 - depth * (inside >= edgeSeconds ? 1 : RaisedCosine.at(inside / edgeSeconds / 2));
  }
}
