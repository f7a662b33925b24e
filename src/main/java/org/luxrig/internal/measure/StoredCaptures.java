package org.luxrig.internal.measure;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.channel.Channel;
import org.luxrig.format.Storage;
import org.luxrig.internal.results.PlannedResult;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.lab.CurveUse;
import org.luxrig.link.BurstReport;
import org.luxrig.link.Link;
import org.luxrig.link.Station;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.KeptCapture;
import org.luxrig.run.Ledger;
import org.luxrig.run.Point;
import org.luxrig.run.RunFolder;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.run.Timeline;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/**
 * The captures that a run has stored for one measured point, to replay or to adapt to.
 *
 * @param number the point's place in the run's results, from 1
 */
public record StoredCaptures(
    RunFolder run,
    int number,
    Ledger.Planned planned,
    TaskResult.Entry entry,
    TaskResult.StoredBursts bursts,
    CountConditions conditions) {
  /** How a model's history names the bursts that it was trained on. */
  private static final Pattern HISTORY_MARK =
      Pattern.compile("# run (\\w+) before burst (\\d{1,18})$");

  private static final int QUALITY_FRAMES = 1000;

  /** The points that have captures. There is at least one. */
  public static List<StoredCaptures> allIn(RunFolder run) {
    List<StoredCaptures> found = new ArrayList<>();
    int number = 0;
    for (PlannedResult part : PlannedResult.allIn(run, "")) {
      for (TaskResult.Entry entry : part.outcome().entries()) {
        number++;
        TaskResult.StoredBursts bursts = entry.bursts();
        CountConditions conditions =
            bursts == null
                ? null
                : run.ledger()
                    .result(bursts.task() + "-conditions", CountConditions.class)
                    .orElse(null);
        if (bursts != null && conditions != null && !conditions.probes().isEmpty()) {
          found.add(new StoredCaptures(run, number, part.planned(), entry, bursts, conditions));
        }
      }
    }
    if (found.isEmpty()) {
      throw new InputException(
          run.path()
              + ": holds no captures of a finished point; measure over a rig with --out and"
              + " --captures all");
    }
    return found;
  }

  public static StoredCaptures forTraining(RunFolder run, SchemeSetup setup, int point) {
    List<StoredCaptures> fitting =
        allIn(run).stream().filter(stored -> stored.liveSetup().sendsAs(setup.scheme())).toList();
    if (fitting.isEmpty()) {
      throw new InputException(
          ("%s: none of its captures was sent with the codewords of %s; name the model that"
                  + " was measured")
              .formatted(run.path(), setup.name()));
    }
    return fitting.stream()
        .filter(stored -> point == 0 || stored.number == point)
        .reduce((first, last) -> last)
        .orElseThrow(
            () ->
                new InputException(
                    "--point is %s, but the points with captures of this model are %s"
                        .formatted(point, fitting.stream().map(StoredCaptures::number).toList())));
  }

  /** A job with new random bursts, so that a model is never measured on those it was trained on. */
  public static Job unseenBy(Scheme scheme, Job job) {
    List<String> marks = marksOf(scheme).map(Matcher::group).toList();
    return marks.isEmpty() ? job : job.branch("unseen", marks.hashCode());
  }

  private static Stream<Matcher> marksOf(Scheme scheme) {
    return scheme.asModel().stream()
        .flatMap(model -> model.history().stream())
        .map(step -> HISTORY_MARK.matcher(step.command()))
        .filter(Matcher::find);
  }

  /** Names this count. Its calibration tells it from another with the same settings. */
  public String identity() {
    return Storage.digest(bursts.task() + conditions.room().calibration());
  }

  public String historyMark(long firstUnused) {
    return "run " + identity() + " before burst " + firstUnused;
  }

  /** The scheme, the receiver and the tracking of the live count. */
  public SchemeSetup liveSetup() {
    return conditions.asCounted(
        SchemeFiles.restore(
            run.path(), conditions.scheme(), entry.point().scheme(), entry.point().receiver()));
  }

  private long end() {
    return bursts.first() + entry.point().tally().bursts();
  }

  /** The first burst that a scheme was not trained on. */
  long firstUnseenBy(Scheme scheme) {
    return marksOf(scheme)
        .filter(mark -> mark.group(1).equals(identity()))
        .mapToLong(mark -> Long.parseLong(mark.group(2)))
        .reduce(bursts.first(), Math::max);
  }

  private CalibratedRig recalibrate(Job job) {
    CurveUse curve = conditions.mayBend() ? CurveUse.FIT : CurveUse.IGNORE;
    Job asLive = new Job(conditions.probeSeed(), job.workers(), Progress.SILENT);
    return CalibratedRig.calibrate(
        station(new ArrayDeque<>(conditions.probes())), curve, 0, asLive);
  }

  private Station station(Deque<KeptCapture> waiting) {
    return conditions.playing().on(entry.link(), replayRig(waiting));
  }

  private CallbackRig replayRig(Deque<KeptCapture> waiting) {
    return new CallbackRig(
        conditions.playing().clocking(),
        conditions.playing().maxChips(),
        playback -> waiting.remove().read(run.path()));
  }

  /** Feeds stored bursts to a receiver as if they came from the rig. */
  private final class BurstReplayer {
    private final Deque<KeptCapture> waiting = new ArrayDeque<>();
    private final ErrorCounter counter;

    BurstReplayer(SchemeSetup setup, Channel known) {
      counter = setup.counter(conditions.link(entry.link(), replayRig(waiting), setup, known));
    }

    Supplier<ErrorCounter.Burst> play(Ledger.Played burst) {
      waiting.add(Objects.requireNonNull(burst.capture()));
      BitSet stored = BitSet.valueOf(burst.bits());
      byte[] bits = new byte[burst.frames() * counter.scheme().bitsPerFrame()];
      stored.stream().filter(i -> i < bits.length).forEach(i -> bits[i] = 1);
      return counter.send(bits, RandomStreams.of(0, "unused", 0));
    }

    /** Adds up to so many frames to a list, and returns the first burst that is left. */
    long collect(long first, int frames, List<KnownFrames> known, List<BurstReport> reports) {
      long next = first;
      double seconds = 0;
      for (int left = frames; left > 0 && next < end(); next++) {
        Ledger.Played played = run.ledger().burst(bursts.task(), next);
        ErrorCounter.Burst burst = played.capture() == null ? null : play(played).get();
        if (burst != null && burst.arrival().frames().isPresent()) {
          int taken = Math.min(left, played.frames());
          known.add(
              new KnownFrames(burst.bits(), burst.arrival().frames().get())
                  .part(new Span(0, taken)));
          reports.add(burst.arrival().report().later(seconds));
          left -= taken;
        }
        seconds += counter.link().airSeconds(played.frames()).orElseThrow();
      }
      return next;
    }
  }

  /**
   * Adds frames to train on and their reports to lists, and returns the first burst that is left.
   */
  public long knownFrames(
      SchemeSetup setup, int frames, List<KnownFrames> known, List<BurstReport> reports, Job job) {
    return new BurstReplayer(setup, setup.aligned(recalibrate(job).calibration().channel()))
        .collect(bursts.first(), frames, known, reports);
  }

  /**
   * Counts the kept bursts again.
   *
   * @param asLive whether the setup is that of the live count, which is then known to have had no
   *     error in the other bursts
   * @return a result with no point, if no burst is left to count
   */
  public TaskResult replay(SchemeSetup setup, boolean asLive, Job job) {
    BurstReplayer player =
        new BurstReplayer(
            setup, asLive ? conditions.receiverChannel() : recalibrate(job).channel(setup));
    long began = System.nanoTime();
    long first = firstUnseenBy(setup.scheme());
    ErrorCounter.Checkpoint total = ErrorCounter.Checkpoint.START;
    Timeline timeline = Timeline.EMPTY;
    Deque<Supplier<ErrorCounter.Burst>> underWay = new ArrayDeque<>();
    for (long next = first; next < end() || !underWay.isEmpty(); ) {
      if (next < end() && underWay.size() <= job.workers().threads()) {
        Ledger.Played played = run.ledger().burst(bursts.task(), next++);
        if (played.capture() != null) {
          underWay.add(job.workers().start(player.play(played)));
        } else if (asLive) {
          Link.Arrival unkept = new Link.Arrival(Optional.empty(), null, played.misfit());
          underWay.add(
              () ->
                  new ErrorCounter.Burst(
                      new byte[0],
                      unkept,
                      Tally.clean(played.frames(), setup.scheme().bitsPerFrame())));
        }
        job.progress()
            .update("Replaying point " + number, (double) (next - first) / (end() - first));
      } else {
        ErrorCounter.Burst burst = underWay.remove().get();
        timeline =
            burst.bits().length == 0
                ? timeline
                : burst.addTo(timeline, total.airSeconds(), setup.scheme());
        total =
            total.plus(
                burst.tally(),
                0,
                player.counter.link().airSeconds((int) burst.tally().frames()).orElseThrow());
      }
    }
    warnOfGaps(setup, first, total.tally().bursts(), job);
    if (total.tally().bursts() == 0) {
      return TaskResult.ofNotes(List.of());
    }
    ErrorCounter.Count count =
        new ErrorCounter.Count(
            total.tally(), (System.nanoTime() - began) / 1e9, total.count().goodput());
    return result(
        setup, player, count, timeline, new Job(conditions.seed(), job.workers(), job.progress()));
  }

  private void warnOfGaps(SchemeSetup setup, long first, long counted, Job job) {
    if (first > bursts.first()) {
      job.progress()
          .warn(
              "point %d: %s was trained on its first %d burst(s), so those are left out"
                  .formatted(number, setup.name(), Math.min(first, end()) - bursts.first()));
    }
    if (counted < end() - first) {
      job.progress()
          .warn(
              "point %d: only the %d of its %d bursts that had errors were kept, so this rate is of those, and is no fair measure of another receiver"
                  .formatted(number, counted, end() - first));
    }
  }

  private TaskResult result(
      SchemeSetup setup,
      BurstReplayer player,
      ErrorCounter.Count count,
      Timeline timeline,
      Job job) {
    Optional<Tally> best = Optional.ofNullable(entry.point().onRig()).map(Point.OnRig::best);
    Point point =
        Double.isNaN(entry.point().ebN0Db())
            ? RigMeasurement.uncalibratedPoint(setup, station(new ArrayDeque<>()), count)
            : conditions.point(
                setup,
                player.counter,
                count,
                timeline,
                StopRule.DEFAULT_ERRORS,
                (forecast, rule) -> best,
                job);
    List<KnownFrames> known = new ArrayList<>();
    if (entry.point().quality() != null) {
      player.collect(firstUnseenBy(setup.scheme()), QUALITY_FRAMES, known, new ArrayList<>());
    }
    if (!known.isEmpty()) {
      LinkModel model = player.counter.link().model();
      point = point.with(setup.quality(model, () -> known));
    }
    TaskResult.Entry counted = setup.entry(entry.link(), entry.label(), point, null);
    return new TaskResult(List.of(counted), List.of(conditions.room()), List.of(), null)
        .with(entry.point().conditions());
  }
}
