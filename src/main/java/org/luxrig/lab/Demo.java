package org.luxrig.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.internal.experiment.ExperimentInputs;
import org.luxrig.internal.experiment.ResumableRun;
import org.luxrig.internal.experiment.Task;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.ErrorRatePrediction;
import org.luxrig.internal.measure.OpenRigCache;
import org.luxrig.internal.measure.RigErrorCount;
import org.luxrig.internal.measure.SchemeFiles;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.results.ReportHeading;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskProgress;
import org.luxrig.internal.results.TaskResult;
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
import org.luxrig.signal.Estimate;

/**
 * The whole loop, live: calibrate, measure, move to a new room, fail, adapt, and measure again. A
 * last stage adapts by gradient descent to a link that is far from linear.
 */
public final class Demo {
  private static final String MODEL = "vlcnet-factory-d6";
  private static final StopRule RULE = new StopRule(StopRule.DEFAULT_ERRORS, 300_000);

  private static final String HARSH = "harsh";

  private final SchemeSetup trained = SchemeSetup.open(MODEL, "net");
  private final StopRule rule;
  private final Captures captures;
  private final Job job;
  private final OpenRigCache openRig = new OpenRigCache();

  private Demo(StopRule rule, Captures captures, Job job) {
    this.rule = rule;
    this.captures = captures;
    this.job = job;
  }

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

    Demo demo = new Demo(rule, captures, job);
    ReportHeading heading =
        ReportHeading.of("luxrig demo: a receiver moves to a new room", "stage", job);
    Json settings = new Json().put("command", "luxrig demo").put("captures", captures.toString());
    Function<ResumableRun, ReportHeading> stages =
        runner -> heading.with(demo.runStages(runner, rigs));
    return new Results(
        ResumableRun.run(folder, RunFolder.Maker.COMMAND, heading, settings, job, stages));
  }

  /** Returns the sentences that sum the stages up. */
  private List<String> runStages(ResumableRun runner, List<String> rigs) {
    List<String> notes = new ArrayList<>();
    try (openRig) {
      new Room(rigs.get(0), "trained-room").stage(runner, "trained-room", null);
      Room moved = new Room(rigs.get(1), "new-room");
      moved.stage(runner, "new-room", null);
      moved.stage(runner, "mmse", Method.MMSE);
      moved.stage(runner, "transfer", Method.TRANSFER);
      for (String rig : rigs.subList(2, rigs.size())) {
        notes.addAll(new Room(rig, HARSH).stage(runner, HARSH, Method.DESCENT).notes());
      }
    }
    notes.removeIf(note -> note.startsWith(TaskProgress.WARNING));
    notes.addAll(0, summary(trained, rigs, runner.rows()));
    return notes;
  }

  /** What the stages in one room share, made when the first of them needs it. */
  private final class Room {
    private final String rig;
    private final String name;
    private @Nullable CalibratedRig calibrated;
    private @Nullable TrainingFrames frames;
    private Optional<Tally> best = Optional.empty();
    private final List<String> notes = new ArrayList<>();

    Room(String rig, String name) {
      this.rig = rig;
      this.name = name;
    }

    /** Measures the trained receiver, or one that a method has adapted. */
    TaskResult stage(ResumableRun runner, String stage, @Nullable Method method) {
      RigFile file = RigFile.load(rig);
      String rigIdentity = ExperimentInputs.identity(rig, file);
      List<Object> inputs =
          List.of("demo", stage, SchemeFiles.identity(trained), rigIdentity, rule, captures);
      String identity = inputs.stream().map(String::valueOf).collect(Collectors.joining("\n"));
      BiFunction<TaskLedger, Job, TaskResult> count =
          (ledger, given) -> {
            Job shared = given.branch(name, 0);
            Job own = given.branch(stage, 0);
            Station station = openRig.get(rig, file, job.progress());
            ErrorRatePrediction.BestResult bound = (forecast, unused) -> best(forecast, shared);
            return new RigErrorCount(station, rig, rule, captures, bound, ledger, own)
                .count(trained, () -> ready(station, method, shared, own))
                .plus(TaskResult.ofNotes(List.copyOf(notes)));
          };
      Task task = new Task(Task.Kind.of(file), () -> identity, count, null);
      Ledger.Planned planned =
          new Ledger.Planned(0, stage, "", runner.taskName(task, job.seed(), ""));
      return runner.runOrResume(planned, task, job.seed(), stage + ": ");
    }

    private RigErrorCount.Ready ready(
        Station station, @Nullable Method method, Job shared, Job own) {
      calibrated = calibrated == null ? CalibratedRig.calibrate(station, shared) : calibrated;
      if (method == null) {
        return new RigErrorCount.Ready(calibrated, trained);
      }

      frames =
          frames == null
              ? calibrated.trainingFrames(trained, Adapt.DEFAULT_FRAMES, shared)
              : frames;
      Adaptation adaptation = Adaptation.of(trained.model(), frames, method, own);
      if (method == Method.DESCENT) {
        notes.add(gains(adaptation));
      }
      return new RigErrorCount.Ready(calibrated, trained.withModel(MODEL, adaptation.model()));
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
    private Optional<Tally> best(ErrorRatePrediction forecast, Job shared) {
      StopRule size =
          ErrorRatePrediction.ruleToMatch(trained.scheme(), rule.minErrors(), rule.maxFrames());
      best = best.or(() -> forecast.bestPossible(trained.scheme(), size, shared));
      return best;
    }
  }

  private static List<String> summary(SchemeSetup trained, List<String> rigs, List<Row> rows) {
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
