package org.luxrig.internal.virtual;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Settings;

/**
 * The {@code [dropped-samples]} table of a virtual rig.
 *
 * @param counts how many samples each event loses, used in turn. A negative count repeats samples
 */
record DroppedSamples(Schedule schedule, List<Integer> counts) {
  static final String TABLE = "dropped-samples.";
  private static final String EVERY = TABLE + Schedule.EVERY;
  private static final String COUNT = TABLE + "count";
  private static final int MOST = 1_000_000;

  static @Nullable DroppedSamples read(Settings settings, double symbolRateHz, int samplesPerChip) {
    if (!KeyGroup.of(TABLE + Schedule.AT, EVERY, COUNT).isGiven(settings)) {
      return null;
    }
    Schedule schedule = Schedule.read(settings, TABLE, symbolRateHz);
    List<Integer> counts =
        settings.words(COUNT).stream().map(word -> count(settings, word)).toList();
    double samplesBetween = schedule.everySeconds() * symbolRateHz * samplesPerChip;
    if (counts.stream().anyMatch(count -> count >= samplesBetween)) {
      throw settings.error(
          EVERY, "leaves no samples between two drops; lengthen it, or lower " + COUNT);
    }
    return new DroppedSamples(schedule, counts);
  }

  private static int count(Settings settings, String word) {
    return settings.with(Map.of(COUNT, word)).integer(COUNT, 0, -MOST, MOST);
  }

  int count(long event) {
    return counts.get(Math.floorMod(event, counts.size()));
  }

  /** The most samples that one event repeats. */
  int longestRepeat() {
    return Math.max(0, -counts.stream().min(Integer::compare).orElseThrow());
  }
}
