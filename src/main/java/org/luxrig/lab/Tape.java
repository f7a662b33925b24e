package org.luxrig.lab;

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
import org.luxrig.link.Station;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.KeptCapture;
import org.luxrig.run.Ledger;
import org.luxrig.run.Point;
import org.luxrig.run.RunFolder;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Quality;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/**
 * The captures that a run has kept of one point.
 *
 * @param number the point's place in the run's results, from 1
 */
record Tape(
    RunFolder run,
    int number,
    Ledger.Planned planned,
    Outcome.Entry entry,
    Outcome.Bursts bursts,
    Conditions conditions) {
  /** How a model's history names the bursts that it was trained on. */
  private static final Pattern MARK = Pattern.compile("# run (\\w+) before burst (\\d{1,18})$");

  private static final int QUALITY_FRAMES = 1000;

  /** The points that have captures. There is at least one. */
  static List<Tape> in(RunFolder run) {
    List<Tape> tapes = new ArrayList<>();
    int number = 0;
    for (Results.Part part : Results.partsOf(run, "")) {
      for (Outcome.Entry entry : part.outcome().entries()) {
        number++;
        Outcome.Bursts bursts = entry.bursts();
        Conditions conditions =
            bursts == null
                ? null
                : run.ledger().result(bursts.task() + "-conditions", Conditions.class).orElse(null);
        if (bursts != null && conditions != null && !conditions.probes().isEmpty()) {
          tapes.add(new Tape(run, number, part.planned(), entry, bursts, conditions));
        }
      }
    }
    if (tapes.isEmpty()) {
      throw new InputException(
          run.path()
              + ": holds no captures of a finished point; measure over a rig with --out and"
              + " --captures all");
    }
    return tapes;
  }

  static Tape forTraining(RunFolder run, Setup setup, int point) {
    List<Tape> fitting =
        in(run).stream().filter(tape -> tape.sent().sendsAs(setup.scheme())).toList();
    if (fitting.isEmpty()) {
      throw new InputException(
          run.path()
              + ": none of its captures was sent with the codewords of "
              + setup.name()
              + "; name the model that was measured");
    }
    return fitting.stream()
        .filter(tape -> point == 0 || tape.number == point)
        .reduce((first, last) -> last)
        .orElseThrow(
            () ->
                new InputException(
                    "--point is "
                        + point
                        + ", but the points with captures of this model are "
                        + fitting.stream().map(Tape::number).toList()));
  }

  /** A job whose bursts a model cannot have been trained on, though a run had the same seed. */
  static Job unseenBy(Scheme scheme, Job job) {
    List<String> marks = marksOf(scheme).map(Matcher::group).toList();
    return marks.isEmpty() ? job : job.branch("unseen", marks.hashCode());
  }

  private static Stream<Matcher> marksOf(Scheme scheme) {
    return scheme instanceof Model model
        ? model.history().stream().map(step -> MARK.matcher(step.command())).filter(Matcher::find)
        : Stream.empty();
  }

  /** Names this count. Its calibration tells it from another with the same settings. */
  String identity() {
    return Storage.digest(bursts.task() + conditions.room().calibration());
  }

  String mark(long firstUnused) {
    return "run " + identity() + " before burst " + firstUnused;
  }

  /** The scheme and the receiver of the live count. */
  Subject sent() {
    return Subject.from(
        run.path(), conditions.scheme(), entry.point().scheme(), entry.point().receiver());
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

  private Site site(Job job) {
    Deque<KeptCapture> probes = new ArrayDeque<>(conditions.probes());
    Station station = conditions.playing().on(entry.link(), deck(probes));
    return Site.calibrate(
        station,
        conditions.mayBend() ? CurveUse.FIT : CurveUse.IGNORE,
        0,
        new Job(conditions.probeSeed(), job.workers(), Progress.SILENT));
  }

  private Deck deck(Deque<KeptCapture> waiting) {
    return new Deck(
        conditions.playing().clocking(),
        conditions.playing().maxChips(),
        playback -> waiting.remove().read(run.path()));
  }

  /** Passes kept bursts through a link whose receiver is told one channel. */
  private final class Player {
    private final Deque<KeptCapture> waiting = new ArrayDeque<>();
    private final ErrorCounter counter;

    Player(Setup setup, Channel told) {
      counter = setup.counter(conditions.link(entry.link(), deck(waiting), setup.scheme(), told));
    }

    Supplier<ErrorCounter.Burst> play(Ledger.Played burst) {
      waiting.add(Objects.requireNonNull(burst.capture()));
      BitSet stored = BitSet.valueOf(burst.bits());
      byte[] bits = new byte[burst.frames() * counter.scheme().bitsPerFrame()];
      stored.stream().filter(i -> i < bits.length).forEach(i -> bits[i] = 1);
      return counter.send(bits, RandomStreams.of(0, "unused", 0));
    }

    /** Adds up to so many frames to a list, and returns the first burst that is left. */
    long collect(long first, int frames, List<KnownFrames> known) {
      long next = first;
      for (int left = frames; left > 0 && next < end(); next++) {
        Ledger.Played played = run.ledger().burst(bursts.task(), next);
        ErrorCounter.Burst burst = played.capture() == null ? null : play(played).get();
        if (burst != null && burst.arrival().frames().isPresent()) {
          int taken = Math.min(left, played.frames());
          known.add(
              new KnownFrames(burst.bits(), burst.arrival().frames().get())
                  .part(new Span(0, taken)));
          left -= taken;
        }
      }
      return next;
    }
  }

  /** Adds frames to train on to a list, and returns the first burst that is left. */
  long knownFrames(Setup setup, int frames, List<KnownFrames> known, Job job) {
    return new Player(setup, setup.aligned(site(job).calibration().channel()))
        .collect(bursts.first(), frames, known);
  }

  /**
   * Counts the kept bursts again.
   *
   * @param asLive whether the setup is that of the live count, which is then known to have had no
   *     error in the other bursts
   * @return nothing, if no burst is left to count
   */
  Optional<Outcome> replay(Setup setup, boolean asLive, Job job) {
    Player player = new Player(setup, asLive ? conditions.told() : site(job).channel(setup));
    long began = System.nanoTime();
    long first = firstUnseenBy(setup.scheme());
    ErrorCounter.Checkpoint total = ErrorCounter.Checkpoint.START;
    Deque<Supplier<Tally>> underWay = new ArrayDeque<>();
    for (long next = first; next < end() || !underWay.isEmpty(); ) {
      if (next < end() && underWay.size() <= job.workers().threads()) {
        Ledger.Played played = run.ledger().burst(bursts.task(), next++);
        if (played.capture() != null) {
          Supplier<ErrorCounter.Burst> burst = player.play(played);
          underWay.add(job.workers().start(() -> burst.get().tally()));
        } else if (asLive) {
          underWay.add(() -> Tally.clean(played.frames(), setup.scheme().bitsPerFrame()));
        }
        job.progress()
            .update("Replaying point " + number, (double) (next - first) / (end() - first));
      } else {
        Tally burst = underWay.remove().get();
        total =
            total.plus(
                burst, 0, player.counter.link().airSeconds((int) burst.frames()).orElseThrow());
      }
    }
    warnOfGaps(setup, first, total.tally().bursts(), job);
    if (total.tally().bursts() == 0) {
      return Optional.empty();
    }
    ErrorCounter.Count count =
        new ErrorCounter.Count(
            total.tally(), (System.nanoTime() - began) / 1e9, total.count().goodput());
    return Optional.of(
        outcome(setup, player, count, new Job(conditions.seed(), job.workers(), job.progress())));
  }

  private void warnOfGaps(Setup setup, long first, long counted, Job job) {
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

  private Outcome outcome(Setup setup, Player player, ErrorCounter.Count count, Job job) {
    Point point =
        Double.isNaN(entry.point().ebN0Db())
            ? Measurement.unforeseen(
                setup, conditions.playing().on(entry.link(), deck(new ArrayDeque<>())), count)
            : conditions.point(
                setup,
                player.counter,
                count,
                StopRule.DEFAULT_ERRORS,
                (forecast, rule) ->
                    Optional.ofNullable(Objects.requireNonNull(entry.point().onRig()).best()),
                job);
    List<KnownFrames> known = new ArrayList<>();
    Optional<Quality> quality = Optional.empty();
    if (entry.point().quality() != null) {
      player.collect(firstUnseenBy(setup.scheme()), QUALITY_FRAMES, known);
      quality =
          known.isEmpty()
              ? quality
              : setup
                  .scheme()
                  .quality(setup.receiver(), player.counter.link().model(), () -> known);
    }
    return new Outcome(
        List.of(
            new Outcome.Entry(
                setup.scheme().spec(), entry.link(), entry.label(), point.with(quality), null)),
        List.of(conditions.room()),
        List.of(),
        null);
  }
}
