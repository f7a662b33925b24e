package org.luxrig.lab;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.adapt.Method;
import org.luxrig.channel.Channel;
import org.luxrig.format.Quantities;
import org.luxrig.link.RigLink;
import org.luxrig.link.Station;
import org.luxrig.report.Table;
import org.luxrig.run.Captures;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.signal.Fir;

/**
 * What is asked of a rig at each amplitude.
 *
 * @param rig as its user named it
 * @param maxFrames or 0 for a million, or a minute of frames if that is fewer
 * @param watching whether to recalibrate and adapt when the room changes
 */
record Measurement(
    Subject subject,
    RigSpec rig,
    long minErrors,
    long maxFrames,
    Captures captures,
    boolean watching) {
  private static final long DEFAULT_FRAMES = 1_000_000;
  private static final double DEFAULT_AIR_SECONDS = 60;

  /** On a board, about a minute for whatever blocks the beam to go away. */
  private static final int CALIBRATION_ATTEMPTS = 12;

  static void checkAmplitude(double amplitude) {
    if (!(amplitude > 0 && amplitude <= 1)) {
      throw new InputException(
          "--amplitude has " + amplitude + "; give parts of full drive, above 0 and up to 1");
    }
  }

  /** A point that no calibration describes. */
  static Point unforeseen(Setup setup, Station station, ErrorCounter.Count count) {
    return new Point(
        setup.name(),
        setup.receiver(),
        Double.NaN,
        count.tally(),
        count.seconds(),
        new Point.OnRig(
            station.amplitude(),
            count.goodput(),
            null,
            null,
            "no calibration describes these bursts",
            null));
  }

  Outcome at(Station station, Journal journal, Job job) {
    Setup setup = subject.setup();
    double frameSeconds = setup.scheme().chipsPerFrame() / station.symbolRateHz();
    long frames =
        maxFrames != 0
            ? maxFrames
            : (long) Math.min(DEFAULT_FRAMES, 1 + DEFAULT_AIR_SECONDS / frameSeconds);
    Job own =
        Tape.unseenBy(
            setup.scheme(), job.branch("measure", Double.doubleToLongBits(station.amplitude())));
    if (watching) {
      return watch(station, frames, journal, own);
    }
    try {
      return stretch(station, frames, journal, own)
          .count(
              setup,
              () -> new Stretch.Ready(Site.calibrate(station, rig.curve(), 0, own), subject));
    } catch (NoSignalException e) {
      job.progress()
          .warn(
              "at amplitude " + Quantities.digits(station.amplitude(), 4) + ", " + e.getMessage());
      return blind(station, new StopRule(minErrors, frames), own);
    }
  }

  private String link() {
    return rig.name()
        + (rig.curve() == CurveUse.PREDISTORT
            ? ", predistorted"
            : rig.curve() == CurveUse.IGNORE ? ", taken for linear" : "");
  }

  private Stretch stretch(Station station, long frames, Journal journal, Job job) {
    return new Stretch(
        station,
        link(),
        new StopRule(minErrors, frames),
        captures,
        (forecast, rule) -> forecast.bestPossible(subject.setup().scheme(), rule, job),
        journal,
        job);
  }

  /** With no calibration, bursts are still played and counted: most likely as lost. */
  private Outcome blind(Station station, StopRule rule, Job job) {
    Setup setup = subject.setup();
    Channel guess = new Channel(setup.expectedResponse().orElse(Fir.identity()), 0.1, 0);
    ErrorCounter.Count count =
        setup.counter(new RigLink(station, guess, 0, setup.scheme())).count(rule, job, "Measuring");
    return Outcome.of(
        new Outcome.Entry(
            setup.scheme().spec(), link(), "", unforeseen(setup, station, count), null));
  }

  private Outcome watch(Station station, long frames, Journal journal, Job job) {
    Outcome all = Outcome.noting(List.of());
    long counted = 0;
    double alsoUsual = 1;
    for (int room = 1; counted < frames; room++) {
      Journal own = journal.part("room" + room);
      Optional<Outcome> stored = own.result(Outcome.class);
      Outcome part =
          stored.isPresent()
              ? stored.get()
              : own.finish(
                  inRoom(
                      room,
                      stretch(station, frames - counted, own, job.branch("room", room)),
                      alsoUsual));
      all = all.plus(part);
      counted += part.entries().stream().mapToLong(entry -> entry.point().tally().frames()).sum();
      Outcome.Entry last = part.entries().get(part.entries().size() - 1);
      if (!Double.isNaN(last.point().ebN0Db())) {
        break;
      }
      double misfit = Objects.requireNonNull(last.bursts()).misfit();
      alsoUsual = part.entries().size() == 1 ? misfit : 1;
      job.progress()
          .warn(
              "the room changed after %s frames: %s"
                  .formatted(
                      Table.count(counted - last.point().tally().frames()),
                      Double.isNaN(misfit)
                          ? "bursts were lost"
                          : "the pilots' error became "
                              + Quantities.digits(misfit, 2)
                              + " times the calibrated noise"));
    }
    return all;
  }

  private Outcome inRoom(int room, Stretch stretch, double alsoUsual) {
    List<String> notes = new ArrayList<>();
    Supplier<Stretch.Ready> prepare =
        () -> {
          long began = System.nanoTime();
          Site site =
              calibrate(stretch.station(), room == 1 ? 1 : CALIBRATION_ATTEMPTS, stretch.job());
          Subject used = room == 1 ? subject : adapted(site, stretch.job());
          if (room > 1) {
            notes.add(
                "Room %d was calibrated%s in %s s."
                    .formatted(
                        room,
                        used.source() == null ? ", and the receiver adapted to it," : "",
                        Quantities.digits((System.nanoTime() - began) / 1e9, 2)));
          }
          return new Stretch.Ready(site, used);
        };
    return stretch
        .watch(subject.setup(), prepare, "room " + room, alsoUsual)
        .plus(Outcome.noting(notes));
  }

  private Site calibrate(Station station, int attempts, Job job) {
    try {
      return Site.calibrate(station, rig.curve(), 0, job);
    } catch (NoSignalException e) {
      if (attempts == 1) {
        throw e;
      }
      return calibrate(station, attempts - 1, job.branch("again", 0));
    }
  }

  /**
   * Only a network needs more than the new calibration. It starts from the model that the user
   * gave.
   */
  private Subject adapted(Site site, Job job) {
    Setup setup = site.suited(subject.setup());
    if (!(setup.scheme() instanceof Model)
        || (setup.expectedResponse().isEmpty()
            && !setup.receiver().equals(setup.scheme().receivers().get(0)))) {
      return subject;
    }
    CommandLineText command = new CommandLineText("adapt", setup.name()).with("--rig", rig.name());
    Model model =
        Adapt.run(
                setup,
                site.capture(setup, Adapt.DEFAULT_FRAMES, job),
                Method.TRANSFER,
                command,
                job)
            .model();
    return Subject.of(new Setup(setup.name(), model, setup.receiver()));
  }
}
