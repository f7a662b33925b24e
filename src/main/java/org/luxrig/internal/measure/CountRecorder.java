package org.luxrig.internal.measure;

import java.util.List;
import java.util.function.BooleanSupplier;
import org.luxrig.RigException;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.link.Eye;
import org.luxrig.link.Station;
import org.luxrig.run.Captures;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.StopRule;
import org.luxrig.run.Timeline;
import org.luxrig.scheme.Job;

/** Saves the bursts of a count on a rig, its timeline and its checkpoints, as the count goes on. */
final class CountRecorder {
  private final ErrorCounter counter;
  private final Station station;
  private final Captures captures;
  private final TaskLedger ledger;
  private final ErrorCounter.Checkpoint from;
  private Timeline timeline;
  private double airSeconds;
  private List<Eye> eyes = List.of();

  /** The last checkpoint from which the count could resume. */
  private ErrorCounter.Checkpoint resumable;

  CountRecorder(
      ErrorCounter counter,
      Station station,
      Captures captures,
      TaskLedger ledger,
      ErrorCounter.Checkpoint from) {
    this.counter = counter;
    this.station = station;
    this.captures = captures;
    this.ledger = ledger;
    this.from = from;
    resumable = from;
    airSeconds = from.airSeconds();
    timeline = from.tally().bursts() == 0 ? Timeline.EMPTY : ledger.timeline().until(airSeconds);
  }

  /**
   * Counts until a rule is met or a listener stops it. If the rig fails, every burst that was
   * counted is saved, and not only the last checkpoint.
   *
   * @param goal no checkpoint is saved that meets this rule
   * @param mayResume whether the count could resume from the burst that the listener just heard
   */
  ErrorCounter.Checkpoint count(
      StopRule rule,
      StopRule goal,
      Job job,
      String task,
      ErrorCounter.Listener listener,
      BooleanSupplier mayResume) {
    ErrorCounter.Listener save =
        (burst, after) -> {
          ledger.saveBurst(
              after.tally().bursts() - 1, burst, captures, station.rig().clocking().sampleRateHz());
          timeline = burst.addTo(timeline, airSeconds, counter.scheme());
          airSeconds = after.airSeconds();
          eyes = eyes.isEmpty() ? burst.arrival().report().eyes().get() : eyes;
          boolean wanted = listener.hear(burst, after);
          if (mayResume.getAsBoolean() && !goal.isMetBy(after.tally())) {
            resumable = after;
            if (ledger.isDue()) {
              ledger.save(after, timeline);
            }
          }
          return wanted;
        };
    try {
      return counter.count(rule, job, task, from, save);
    } catch (RigException e) {
      if (resumable.tally().bursts() > 0) {
        ledger.save(resumable, timeline);
      }
      throw e;
    }
  }

  /** A room with the eye diagrams of the scheme's own frames, if it has more than two levels. */
  TaskResult.StoredRoom withEyes(TaskResult.StoredRoom room) {
    return eyes.isEmpty()
        ? room
        : new TaskResult.StoredRoom(room.name(), room.calibration(), eyes.get(0), eyes.get(1));
  }

  Timeline timeline() {
    return timeline;
  }
}
