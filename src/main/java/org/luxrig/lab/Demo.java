package org.luxrig.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.link.Station;
import org.luxrig.report.Report;
import org.luxrig.report.Row;
import org.luxrig.report.Table;
import org.luxrig.rig.RigFile;
import org.luxrig.run.Captures;
import org.luxrig.run.Ledger;
import org.luxrig.run.RunFolder;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.signal.Estimate;

/**
 * The whole loop, live: calibrate, measure, move to a new room, fail, adapt, and measure again. A
 * last stage adapts by gradient descent to a link that is far from linear.
 */
public final class Demo {
  private static final String MODEL = "vlcnet-factory-d6";
  private static final StopRule RULE = new StopRule(StopRule.DEFAULT_ERRORS, 300_000);

  private static final String HARSH = "harsh";

  private Demo() {}

  /** Runs on the virtual rig, in the rooms factory-d6 and factory-d1, and then on virtual-harsh. */
  public static Report run(Job job) {
    return run(null, Captures.NONE, job).report();
  }

  /** The same, as a run in a folder unless that is null. */
  public static Results run(@Nullable Path folder, Captures captures, Job job) {
    return run(List.of("virtual", "virtual-d1", "virtual-harsh"), RULE, folder, captures, job);
  }

  /**
   * Runs on a rig in the trained room, and on one in a new room. A third one, if there is one, is
   * the harsh link.
   */
  static Results run(
      List<String> rigs, StopRule rule, @Nullable Path folder, Captures captures, Job job) {
    Subject trained = new Subject(Setup.open(MODEL, "net"), MODEL);
    Heading heading =
        new Heading(
            "luxrig demo: a receiver moves to a new room", "stage", List.of(Heading.credits(job)));
    return Runner.run(
        folder,
        RunFolder.Maker.COMMAND,
        heading,
        new Json().put("command", "luxrig demo").put("captures", captures.toString()),
        job,
        runner -> {
          List<String> more = new ArrayList<>();
          try (Stations stations = new Stations()) {
            new Room(runner, stations, rigs.get(0), "trained-room", trained, rule, captures, job)
                .stage("trained-room", null);
            Room moved =
                new Room(runner, stations, rigs.get(1), "new-room", trained, rule, captures, job);
            moved.stage("new-room", null);
            Stream.of(Method.MMSE, Method.TRANSFER)
                .forEach(method -> moved.stage(method.toString(), method));
            for (String rig : rigs.subList(2, rigs.size())) {
              new Room(runner, stations, rig, HARSH, trained, rule, captures, job)
                  .stage(HARSH, Method.DESCENT).notes().stream()
                      .filter(note -> note.startsWith("On " + rig))
                      .forEach(more::add);
            }
          }
          return heading.with(
              Stream.concat(summary(trained.setup(), rigs, runner.rows()).stream(), more.stream())
                  .toList());
        });
  }

  /** What the stages in one room share, made when the first of them needs it. */
  private static final class Room {
    private final Runner runner;
    private final Stations stations;
    private final String rig;
    private final String name;
    private final Subject trained;
    private final StopRule rule;
    private final Captures captures;
    private final Job job;
    private @Nullable Site site;
    private @Nullable TrainingFrames frames;
    private Optional<Tally> best = Optional.empty();
    private final List<String> notes = new ArrayList<>();

    Room(
        Runner runner,
        Stations stations,
        String rig,
        String name,
        Subject trained,
        StopRule rule,
        Captures captures,
        Job job) {
      this.runner = runner;
      this.stations = stations;
      this.rig = rig;
      this.name = name;
      this.trained = trained;
      this.rule = rule;
      this.captures = captures;
      this.job = job;
    }

    /** Measures the trained receiver, or one that a method has adapted. */
    Outcome stage(String stage, @Nullable Method method) {
      RigFile file = RigFile.load(rig);
      Task task =
          new Task(
              Task.Kind.of(file),
              () ->
                  String.join(
                      "\n",
                      "demo",
                      stage,
                      trained.identity(),
                      Inputs.identity(rig, file),
                      rule.toString(),
                      captures.toString()),
              (journal, given) -> {
                Job shared = given.branch(name, 0);
                Job own = given.branch(stage, 0);
                Station station = stations.get(rig, file, job.progress());
                return new Stretch(
                        station,
                        rig,
                        rule,
                        captures,
                        (forecast, unused) -> best(forecast, shared),
                        journal,
                        own)
                    .count(trained.setup(), () -> ready(station, method, shared, own))
                    .plus(Outcome.noting(List.copyOf(notes)));
              },
              null);
      return runner.perform(
          new Ledger.Planned(0, stage, "", runner.name(task, job.seed(), "")),
          task,
          job.seed(),
          stage + ": ");
    }

    private Stretch.Ready ready(Station station, @Nullable Method method, Job shared, Job own) {
      site = site == null ? Site.calibrate(station, shared) : site;
      if (method == null) {
        return new Stretch.Ready(site, trained);
      }
      Setup setup = trained.setup();
      frames = frames == null ? site.capture(setup, Adapt.DEFAULT_FRAMES, shared) : frames;
      Adaptation adaptation = Adaptation.of((Model) setup.scheme(), frames, method, own);
      if (method == Method.DESCENT) {
        notes.add(gains(adaptation));
      }
      Model adapted = adaptation.model();
      return new Stretch.Ready(
          site, Subject.of(new Setup(setup.name(), adapted, setup.receiver())));
    }

    private String gains(Adaptation adaptation) {
      List<Long> errors = adaptation.steps().stream().map(Adaptation.Step::heldOutErrors).toList();
      return "On %s the network lost %d of %d held-out frames, %d behind the MMSE adapter, and %d after gradient descent on %s frames."
          .formatted(
              rig,
              errors.get(0),
              adaptation.heldOutFrames(),
              errors.get(1),
              adaptation.errorsAfter(),
              Table.count(adaptation.descentFrames()));
    }

    /** No receiver changes what is possible, so one simulation serves a room's stages. */
    private Optional<Tally> best(Forecast forecast, Job shared) {
      best =
          best.or(
              () ->
                  forecast.bestPossible(
                      trained.setup().scheme(),
                      Forecast.toMatch(
                          trained.setup().scheme(), rule.minErrors(), rule.maxFrames()),
                      shared));
      return best;
    }
  }

  private static List<String> summary(Setup trained, List<String> rigs, List<Row> rows) {
    return List.of(
        "%s (%s) was measured on the rig %s, moved to the rig %s, and adapted there from %s frames."
            .formatted(
                trained.name(),
                trained.scheme().spec(),
                rigs.get(0),
                rigs.get(1),
                Table.count(Adapt.DEFAULT_FRAMES)),
        "The MMSE adapter cut the new room's frame error rate %s, and transfer learning %s."
            .formatted(fall(rows.get(1), rows.get(2)), fall(rows.get(1), rows.get(3))));
  }

  private static String fall(Row before, Row after) {
    Estimate rate = after.point().tally().frameErrorRate();
    double factor =
        before.point().tally().frameErrorRate().value()
            / (rate.value() > 0 ? rate.value() : rate.high());
    return (rate.value() > 0 ? "" : "at least ") + Quantities.digits(factor, 2) + "-fold";
  }
}
