package org.luxrig.lab;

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
 * What one task found. A ledger stores it under these names.
 *
 * @param notes what happened on the way, warnings too
 * @param file a model or a calibration that it made, from the run's folder
 */
record Outcome(List<Entry> entries, List<Room> rooms, List<String> notes, @Nullable String file) {
  /**
   * A point.
   *
   * @param spec its scheme's, with every key
   * @param link the channel, the rig or the recording
   * @param label what tells it from the task's other points
   */
  record Entry(String spec, String link, String label, Point point, @Nullable Bursts bursts) {}

  /**
   * Where in the ledger a measured point's bursts are. There are as many as its tally has.
   *
   * @param misfit the mean of their pilots'
   */
  record Bursts(String task, long first, double misfit) {}

  /** A {@link RoomView} with its calibration as the text of its file. */
  record Room(String name, String calibration, Eye eye, Eye equalisedEye) {
    static Room of(RoomView view) {
      return new Room(
          view.name(),
          CalibrationFile.toJson(view.calibration()).toString(),
          view.eye(),
          view.equalisedEye());
    }

    Calibration fitted() {
      return CalibrationFile.parse(name, calibration.getBytes(StandardCharsets.UTF_8));
    }

    RoomView view(String shownName) {
      return new RoomView(shownName, fitted(), eye, equalisedEye);
    }
  }

  static Outcome of(Entry entry) {
    return new Outcome(List.of(entry), List.of(), List.of(), null);
  }

  static Outcome made(String file, String note) {
    return new Outcome(List.of(), List.of(), List.of(note), file);
  }

  static Outcome noting(List<String> notes) {
    return new Outcome(List.of(), List.of(), notes, null);
  }

  Outcome plus(Outcome more) {
    return new Outcome(
        both(entries, more.entries), both(rooms, more.rooms), both(notes, more.notes), file);
  }

  private static <T> List<T> both(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
