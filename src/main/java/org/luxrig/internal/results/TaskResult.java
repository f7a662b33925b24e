package org.luxrig.internal.results;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.link.Eye;
import org.luxrig.report.RoomView;
import org.luxrig.run.Point;

/**
 * The points or the file that a task produced. The component names are part of the run format.
 *
 * @param notes what happened on the way, warnings too
 * @param file a model or a calibration that it made, relative to the run's folder
 */
public record TaskResult(
    List<Entry> entries, List<StoredRoom> rooms, List<String> notes, @Nullable String file) {
  /**
   * A point.
   *
   * @param spec its scheme's, with every key
   * @param link the channel, the rig or the recording
   * @param label what tells it from the task's other points
   */
  public record Entry(
      String spec, String link, String label, Point point, @Nullable StoredBursts bursts) {}

  /**
   * Where in the ledger a measured point's bursts are. There are as many as its tally has.
   *
   * @param misfit the mean of their pilots'
   */
  public record StoredBursts(String task, long first, double misfit) {}

  /** A {@link RoomView} with its calibration as the text of its file. */
  public record StoredRoom(String name, String calibration, Eye eye, Eye equalisedEye) {
    public static StoredRoom of(RoomView view) {
      return new StoredRoom(
          view.name(),
          CalibrationFile.toJson(view.calibration()).toString(),
          view.eye(),
          view.equalisedEye());
    }

    public Calibration fitted() {
      return CalibrationFile.parse(name, calibration.getBytes(StandardCharsets.UTF_8));
    }

    RoomView view(String shownName) {
      return new RoomView(shownName, fitted(), eye, equalisedEye);
    }
  }

  public static TaskResult of(Entry entry) {
    return new TaskResult(List.of(entry), List.of(), List.of(), null);
  }

  public static TaskResult ofFile(String file, String note) {
    return new TaskResult(List.of(), List.of(), List.of(note), file);
  }

  public static TaskResult ofNotes(List<String> notes) {
    return new TaskResult(List.of(), List.of(), notes, null);
  }

  /** The same result, with how the rig was set noted in each point. */
  public TaskResult with(Point.@Nullable Conditions conditions) {
    List<Entry> noted =
        entries.stream()
            .map(
                one ->
                    new Entry(
                        one.spec, one.link, one.label, one.point.with(conditions), one.bursts))
            .toList();
    return new TaskResult(noted, rooms, notes, file);
  }

  public TaskResult plus(TaskResult more) {
    return new TaskResult(
        both(entries, more.entries), both(rooms, more.rooms), both(notes, more.notes), file);
  }

  private static <T> List<T> both(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
