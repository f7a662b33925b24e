package org.luxrig.internal.measure;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.link.Link;
import org.luxrig.link.Station;
import org.luxrig.run.Captures;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Timeline;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Quality;
import org.luxrig.signal.RandomStreams;

/**
 * Counts errors on a rig under one calibration, saving checkpoints from which it can resume.
 *
 * @param link what to call the rig in results
 */
public record RigErrorCount(
    Station station,
    String link,
    StopRule rule,
    Captures captures,
    ErrorRatePrediction.BestResult best,
    TaskLedger ledger,
    Job job) {
  /** A calibrated rig, and what is to be sent over it. */
  public record Ready(CalibratedRig rig, SchemeSetup setup) {}

  private record Started(
      CountConditions conditions,
      SchemeSetup setup,
      ErrorCounter counter,
      ErrorCounter.Checkpoint from) {}

  /** Counts until the rule is met. */
  public TaskResult count(SchemeSetup asked, Supplier<Ready> prepare) {
    Started started =
        resume(asked).filter(this::roomIsUnchanged).orElseGet(() -> startAnew(prepare));
    // A simulated link that moves is where it would be had the count never stopped.
    station.rig().setClock(started.from.airSeconds());
    CountRecorder recorder = recorder(started);
    ErrorCounter.Checkpoint total =
        recorder.count(rule, rule, job, "Measuring", (burst, after) -> true, () -> true);
    TaskResult result = result(started, "", total, recorder);
    asked.suggestAdapting(
        result.entries().get(0).point(), adapt -> adapt.with("--rig", station.name()), job);
    return result;
  }

  private CountRecorder recorder(Started started) {
    return new CountRecorder(started.counter, station, captures, ledger, started.from);
  }

  /**
   * Counts until the rule is met or the room changes. The bursts that show a change make a point of
   * their own, which is the last.
   *
   * @param acceptedMisfit see {@link RoomChangeDetector}
   */
  TaskResult watch(SchemeSetup asked, Supplier<Ready> prepare, String name, double acceptedMisfit) {
    Started started = resume(asked).orElseGet(() -> startAnew(prepare));
    RoomChangeDetector watch = new RoomChangeDetector(started.from, acceptedMisfit);
    ErrorCounter.Listener observe =
        (burst, after) -> {
          watch.observe(burst, after);
          return !watch.hasChanged() && !rule.isMetBy(watch.steady().tally());
        };
    // The errors of a changed room must not end the count before the change is confirmed.
    StopRule framesOnly = new StopRule(Long.MAX_VALUE, rule.maxFrames());
    CountRecorder recorder = recorder(started);
    ErrorCounter.Checkpoint total =
        recorder.count(framesOnly, rule, job, "Measuring " + name, observe, watch::isSteady);
    if (!watch.hasChanged()) {
      return result(started, name, total, recorder);
    }
    long first = watch.steady().tally().bursts();
    Point point = RigMeasurement.uncalibratedPoint(started.setup, station, watch.suspect().count());
    TaskResult.StoredBursts bursts =
        new TaskResult.StoredBursts(ledger.task(), first, watch.suspectMisfit());
    TaskResult change = TaskResult.of(started.setup.entry(link, name + ", changed", point, bursts));
    return first == 0 ? change : result(started, name, watch.steady(), recorder).plus(change);
  }

  private Optional<Started> resume(SchemeSetup asked) {
    ErrorCounter.Checkpoint from = ledger.checkpoint(rule);
    CountConditions stored = ledger.part("conditions").result(CountConditions.class).orElse(null);
    if (stored == null
        || from.tally().bursts() == 0
        || !stored.playing().clocking().equals(station.rig().clocking())) {
      return Optional.empty();
    }
    String receiver = Objects.requireNonNullElse(stored.receiver(), asked.receiver());
    SchemeSetup setup =
        SchemeFiles.restore(ledger.folder(), stored.scheme(), asked.name(), receiver);
    return Optional.of(start(stored, stored.asCounted(setup), from));
  }

  /**
   * Checks the pilots before resuming, so that counts from two rooms are never added together. A
   * link that was already moving has no one room to be in.
   */
  private boolean roomIsUnchanged(Started started) {
    if (ledger.timeline().events().stream().anyMatch(event -> event.samples() == 0)) {
      return true;
    }
    station.rig().setClock(0);
    ErrorCounter counter = started.counter;
    double usual = ledger.meanMisfit();
    for (int i = 0; i < RoomChangeDetector.CONFIRMING_BURSTS; i++) {
      UniformRandomProvider random = job.random("check", i);
      byte[] bits =
          RandomStreams.bits(
              random, counter.link().framesPerBurst() * counter.scheme().bitsPerFrame());
      if (!RoomChangeDetector.differs(counter.send(bits, random).get().arrival().misfit(), usual)) {
        return true;
      }
    }
    job.progress()
        .warn(
            "the pilots show that the room is not as it was when this point was interrupted, so the"
                + " point begins again");
    return false;
  }

  private Started startAnew(Supplier<Ready> prepare) {
    Ready ready = prepare.get();
    SchemeSetup setup = ready.rig.chooseReceiver(ready.setup);
    ledger.clear();
    CountConditions conditions =
        ledger
            .part("conditions")
            .saveResult(CountConditions.of(ready.rig, setup, captures, ledger, job));
    return start(conditions, setup, ErrorCounter.Checkpoint.START);
  }

  private Started start(
      CountConditions conditions, SchemeSetup setup, ErrorCounter.Checkpoint from) {
    Link over = conditions.link(station.name(), station.rig(), setup, conditions.receiverChannel());
    setup.warn(over.model(), job);
    return new Started(conditions, setup, setup.counter(over), from);
  }

  private TaskResult result(
      Started started, String label, ErrorCounter.Checkpoint total, CountRecorder recorder) {
    Timeline timeline = recorder.timeline().until(total.airSeconds());
    Point point =
        started.conditions.point(
            started.setup, started.counter, total.count(), timeline, rule.minErrors(), best, job);
    // After a change, the symbols would be those of another room.
    Optional<Quality> quality =
        rule.isMetBy(total.tally())
            ? started.setup.quality(started.counter.link(), job)
            : Optional.empty();
    TaskResult.StoredBursts bursts =
        new TaskResult.StoredBursts(ledger.task(), 0, ledger.meanMisfit());
    TaskResult.Entry entry = started.setup.entry(link, label, point.with(quality), bursts);
    return new TaskResult(
        List.of(entry), List.of(recorder.withEyes(started.conditions.room())), List.of(), null);
  }
}
