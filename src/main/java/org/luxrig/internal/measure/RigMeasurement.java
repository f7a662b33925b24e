package org.luxrig.internal.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.format.Quantities;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.lab.CurveUse;
import org.luxrig.lab.RigSpec;
import org.luxrig.link.RigLink;
import org.luxrig.link.Station;
import org.luxrig.report.Table;
import org.luxrig.run.Captures;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Fir;

/**
 * Calibrates a rig and counts errors on it, at one amplitude after another.
 *
 * @param rig as its user named it
 * @param maxFrames or 0 for a million, or a minute of frames if that is fewer
 * @param watching whether to recalibrate and adapt when the room changes
 * @param minBits see {@link StopRule}, as for {@code berLimit}
 */
public record RigMeasurement(
    SchemeSetup setup,
    RigSpec rig,
    long minErrors,
    long maxFrames,
    Captures captures,
    boolean watching,
    long minBits,
    double berLimit) {
  /** A measurement that ends by its frame errors or its frames. */
  public RigMeasurement(
      SchemeSetup setup,
      RigSpec rig,
      long minErrors,
      long maxFrames,
      Captures captures,
      boolean watching) {
    this(setup, rig, minErrors, maxFrames, captures, watching, 0, 0);
  }

  /** With no errors, a bit error rate is settled after 3.7 frames over its limit. This is ample. */
  private static final double SETTLING_FRAMES = 2000;

  private static final long DEFAULT_FRAMES = 1_000_000;
  private static final double DEFAULT_AIR_SECONDS = 60;
  private static final double BRIEF_CHIPS = 1 << 15;

  /** On a board, about a minute for whatever blocks the beam to go away. */
  private static final int CALIBRATION_ATTEMPTS = 12;

  public static void checkAmplitude(double amplitude) {
    if (!(amplitude > 0 && amplitude <= 1)) {
      throw new InputException(
          "--amplitude has " + amplitude + "; give parts of full drive, above 0 and up to 1");
    }
  }

  /** Text that changes with anything that the result at an amplitude depends on. */
  public String identity(double amplitude, String rigIdentity) {
    String choices =
        ""
            + List.of(rig.curve(), minErrors, maxFrames, captures, watching)
            + (minBits > 0 || berLimit > 0 ? " " + minBits + " " + berLimit : "");
    String scheme = SchemeFiles.measuredIdentity(setup);
    return String.join("\n", "measure " + amplitude, scheme, rigIdentity, choices);
  }

  /** A measured point with no prediction, since the link was not calibrated or has changed. */
  static Point uncalibratedPoint(SchemeSetup setup, Station station, ErrorCounter.Count count) {
    String why = "no calibration describes these bursts";
    return setup.point(
        Double.NaN,
        count,
        new Point.OnRig(station.amplitude(), count.goodput(), null, null, why, null));
  }

  public TaskResult measure(Station station, TaskLedger ledger, Job job) {
    return measure(station, new Point.Swept(Map.of()), ledger, job);
  }

  /** Measures at a station, and notes in each point how that was set. */
  public TaskResult measure(Station station, Point.Swept settings, TaskLedger ledger, Job job) {
    TaskResult result =
        count(station, ledger, job)
            .with(new Point.Conditions(station.symbolRateHz(), station.bias(), settings));
    for (TaskResult.Entry entry : result.entries()) {
      Tally tally = entry.point().tally();
      if (berLimit > 0 && !rule(1).isSettledBy(tally)) {
        job.progress()
            .warn(
                "the bit error rate, %s, is not settled against %s; raise --max-frames"
                    .formatted(Table.rate(tally.bitErrorRate()), Table.scientific(berLimit)));
      }
    }
    return result;
  }

  private StopRule rule(long frames) {
    return new StopRule(minErrors, frames, minBits, berLimit);
  }

  private long frameLimit(Station station) {
    if (maxFrames != 0) {
      return maxFrames;
    }
    Scheme scheme = setup.scheme();
    double frameSeconds = scheme.chipsPerFrame() / station.symbolRateHz();
    double usual =
        station.brief()
            ? 1 + BRIEF_CHIPS / scheme.chipsPerFrame()
            : Math.min(DEFAULT_FRAMES, 1 + DEFAULT_AIR_SECONDS / frameSeconds);
    double asked =
        Math.max(
            Math.ceil((double) minBits / scheme.bitsPerFrame()),
            berLimit > 0 ? SETTLING_FRAMES / berLimit : 0);
    return (long) Math.max(usual, asked);
  }

  private TaskResult count(Station station, TaskLedger ledger, Job job) {
    long frames = frameLimit(station);
    Job own =
        StoredCaptures.unseenBy(
            setup.scheme(), job.branch("measure", Double.doubleToLongBits(station.amplitude())));
    if (watching) {
      return watch(station, frames, ledger, own);
    }
    try {
      return rigCount(station, frames, ledger, own)
          .count(setup, () -> new RigErrorCount.Ready(calibrateEnough(station, own), setup));
    } catch (NoSignalException e) {
      job.progress()
          .warn(
              "at amplitude " + Quantities.digits(station.amplitude(), 4) + ", " + e.getMessage());
      return countUncalibrated(station, new StopRule(minErrors, frames), own);
    }
  }

  /** One short probe describes a plain link. On any other it would give other guards and rates. */
  private CalibratedRig calibrateEnough(Station station, Job job) {
    if (station.brief()) {
      CalibratedRig quick =
          CalibratedRig.calibrate(
              station, rig.curve(), 0, new Job(job.seed(), job.workers(), Progress.SILENT));
      Calibration found = quick.calibration();
      if (found.learned() == null
          && found.measured().findings().isEmpty()
          && found.curve().isStraight()) {
        Diagnosis.of(found).calibrationWarnings().forEach(job.progress()::warn);
        return quick;
      }
    }
    return CalibratedRig.calibrate(station.withBrief(false), rig.curve(), 0, job);
  }

  private String link() {
    return rig.name()
        + (rig.curve() == CurveUse.PREDISTORT
            ? ", predistorted"
            : rig.curve() == CurveUse.IGNORE ? ", taken for linear" : "");
  }

  private RigErrorCount rigCount(Station station, long frames, TaskLedger ledger, Job job) {
    ErrorRatePrediction.BestResult best =
        (forecast, size) -> forecast.bestPossible(setup.scheme(), size, job);
    return new RigErrorCount(station, link(), rule(frames), captures, best, ledger, job);
  }

  /** With no calibration, bursts are still played and counted: most likely as lost. */
  private TaskResult countUncalibrated(Station station, StopRule rule, Job job) {

    Channel guess = new Channel(setup.expectedResponse().orElse(Fir.identity()), 0.1, 0);
    ErrorCounter.Count count =
        setup.counter(new RigLink(station, guess, 0, setup.scheme())).count(rule, job, "Measuring");
    return TaskResult.of(setup.entry(link(), "", uncalibratedPoint(setup, station, count), null));
  }

  private TaskResult watch(Station station, long frames, TaskLedger ledger, Job job) {
    TaskResult all = TaskResult.ofNotes(List.of());
    long counted = 0;
    double acceptedMisfit = 1;
    for (int room = 1; counted < frames; room++) {
      TaskLedger own = ledger.part("room" + room);
      Optional<TaskResult> stored = own.result(TaskResult.class);
      RigErrorCount count = rigCount(station, frames - counted, own, job.branch("room", room));
      TaskResult part =
          stored.isPresent() ? stored.get() : own.saveResult(inRoom(room, count, acceptedMisfit));
      all = all.plus(part);
      counted += part.entries().stream().mapToLong(entry -> entry.point().tally().frames()).sum();
      TaskResult.Entry last = part.entries().get(part.entries().size() - 1);
      if (!Double.isNaN(last.point().ebN0Db())) {
        break;
      }
      double misfit = Objects.requireNonNull(last.bursts()).misfit();
      acceptedMisfit = part.entries().size() == 1 ? misfit : 1;
      String ratio = Quantities.digits(misfit, 2) + " times the calibrated noise";
      String sign = Double.isNaN(misfit) ? "bursts were lost" : "the pilots' error became " + ratio;
      String before = Table.count(counted - last.point().tally().frames());
      job.progress().warn("the room changed after " + before + " frames: " + sign);
    }
    return all;
  }

  private TaskResult inRoom(int room, RigErrorCount count, double acceptedMisfit) {
    List<String> notes = new ArrayList<>();
    Supplier<RigErrorCount.Ready> prepare =
        () -> {
          long began = System.nanoTime();
          CalibratedRig calibrated =
              calibrate(count.station(), room == 1 ? 1 : CALIBRATION_ATTEMPTS, count.job());
          SchemeSetup used = room == 1 ? setup : adapted(calibrated, count.job());
          if (room > 1) {
            String also = used.source() == null ? ", and the receiver adapted to it," : "";
            String seconds = Quantities.digits((System.nanoTime() - began) / 1e9, 2);
            notes.add("Room %d was calibrated%s in %s s.".formatted(room, also, seconds));
          }
          return new RigErrorCount.Ready(calibrated, used);
        };
    return count
        .watch(setup, prepare, "room " + room, acceptedMisfit)
        .plus(TaskResult.ofNotes(notes));
  }

  private CalibratedRig calibrate(Station station, int attempts, Job job) {
    try {
      return CalibratedRig.calibrate(station, rig.curve(), 0, job);
    } catch (NoSignalException e) {
      if (attempts == 1) {
        throw e;
      }
      return calibrate(station, attempts - 1, job.branch("again", 0));
    }
  }

  /** Adapts the user's model to a new room. Receivers that are not networks need no adapting. */
  private SchemeSetup adapted(CalibratedRig calibrated, Job job) {
    SchemeSetup suited = calibrated.chooseReceiver(setup);
    boolean isNetwork =
        setup.scheme().asModel().isPresent()
            && (suited.expectedResponse().isPresent()
                || suited.receiver().equals(setup.scheme().receivers().get(0)));
    return isNetwork ? calibrated.adapted(suited, setup.name(), job) : setup;
  }
}
