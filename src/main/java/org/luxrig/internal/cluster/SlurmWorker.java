package org.luxrig.internal.cluster;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.internal.experiment.ExperimentInputs;
import org.luxrig.internal.experiment.StepCommand;
import org.luxrig.internal.experiment.StepContext;
import org.luxrig.internal.experiment.Task;
import org.luxrig.internal.measure.OpenRigCache;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskProgress;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Workers;

/** The program that a cluster node runs. It does one assignment of a job array. */
final class SlurmWorker {
  static final String RESULT = ".done";

  /**
   * A job array.
   *
   * @param run the run's folder
   * @param base the experiment's folder
   */
  record JobArray(
      String run,
      String base,
      List<ExperimentInputs.StepOutput> outputs,
      int threads,
      double workSeconds,
      List<Assignment> assignments) {}

  /**
   * A task of a step, or for a simulation some of its bursts.
   *
   * @param errors after how many the point is sure to have ended
   * @param result the file to write
   */
  record Assignment(
      int step,
      StepCommand action,
      Map<String, String> values,
      int index,
      long seed,
      long first,
      long bursts,
      long errors,
      String result) {}

  /**
   * Consecutive counts, each of one burst with errors or of a run of bursts without any. That lets
   * the stop rule end the point at the same burst as it would locally.
   */
  record PartialCount(List<ErrorCounter.Checkpoint> runs) {}

  private SlurmWorker() {}

  public static void main(String[] arguments) {
    Path file = Path.of(arguments[0]);
    try {
      JobArray array =
          Json.restored(
              file, new String(Storage.read(file), StandardCharsets.UTF_8), JobArray.class);
      Assignment assignment = array.assignments.get(Integer.parseInt(arguments[1]));
      Storage.write(file.resolveSibling(assignment.result), Json.stored(work(array, assignment)));
    } catch (InputException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
    System.exit(0);
  }

  private static Record work(JobArray array, Assignment assignment) {
    ExperimentInputs inputs = new ExperimentInputs(Path.of(array.base));
    array.outputs.forEach(inputs::declare);
    Settings values = Settings.of("", assignment.values);
    StepContext step =
        new StepContext(assignment.step, values, inputs, new OpenRigCache(), Progress.SILENT);
    Task task = assignment.action.tasks(step).get(assignment.index);
    try (Workers workers = new Workers(array.threads)) {
      Job job = new Job(assignment.seed, workers, Progress.SILENT);
      TaskLedger files = new TaskLedger(Path.of(array.run), null, "");
      Task.Simulation simulation = task.simulation();
      return simulation != null
          ? count(simulation, assignment, array.workSeconds, job)
          : TaskProgress.notingWarnings(job, "", own -> task.work().apply(files, own));
    }
  }

  private static PartialCount count(
      Task.Simulation simulation, Assignment assignment, double workSeconds, Job job) {
    ErrorCounter counter =
        simulation.setup().counter(simulation.setup().simulatedLink(simulation.point().channel()));
    long perBurst = counter.link().framesPerBurst();
    ErrorCounter.Checkpoint[] before = {
      new ErrorCounter.Checkpoint(
          new Tally(assignment.first, 0, assignment.first * perBurst, 0, 0, 0, 0, 0, 0, 0), 0, 0)
    };
    Deque<ErrorCounter.Checkpoint> runs = new ArrayDeque<>();
    counter.count(
        new StopRule(assignment.errors, (assignment.first + assignment.bursts) * perBurst),
        simulation.point().branch(job),
        "",
        before[0],
        (burst, after) -> {
          boolean joins =
              !runs.isEmpty()
                  && runs.getLast().tally().frameErrors() + burst.tally().frameErrors() == 0;
          runs.add(
              (joins ? runs.removeLast() : ErrorCounter.Checkpoint.START)
                  .plus(burst.tally(), after.seconds() - before[0].seconds(), Double.NaN));
          before[0] = after;
          return after.seconds() < workSeconds;
        });
    return new PartialCount(List.copyOf(runs));
  }
}
