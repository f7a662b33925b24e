package org.luxrig.lab;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Workers;

/** What a node of a cluster runs: one order of a job array. */
final class SlurmTask {
  static final String RESULT = ".done";

  /**
   * A job array.
   *
   * @param run the run's folder
   * @param base the experiment's folder
   */
  record Batch(
      String run,
      String base,
      List<Inputs.Product> products,
      int threads,
      double workSeconds,
      List<Order> orders) {}

  /**
   * A task of a step, or for a simulation some of its bursts.
   *
   * @param errors after how many the point is sure to have ended
   * @param result the file to write
   */
  record Order(
      int step,
      Action action,
      Map<String, String> values,
      int index,
      long seed,
      long first,
      long bursts,
      long errors,
      String result) {}

  /**
   * Counts in order. Each is of one burst with errors or of a run without, so a rule can stop at
   * the very burst.
   */
  record Piece(List<ErrorCounter.Checkpoint> runs) {}

  private SlurmTask() {}

  public static void main(String[] arguments) {
    Path file = Path.of(arguments[0]);
    try {
      Batch batch =
          Json.restored(file, new String(Storage.read(file), StandardCharsets.UTF_8), Batch.class);
      Order order = batch.orders.get(Integer.parseInt(arguments[1]));
      Storage.write(file.resolveSibling(order.result), Json.stored(work(batch, order)));
    } catch (InputException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
    System.exit(0);
  }

  private static Record work(Batch batch, Order order) {
    Inputs inputs = new Inputs(Path.of(batch.base));
    batch.products.forEach(inputs::declare);
    Task task =
        order
            .action
            .tasks(
                new Flags(
                    order.step,
                    Settings.of("", order.values),
                    inputs,
                    new Stations(),
                    Progress.SILENT))
            .get(order.index);
    try (Workers workers = new Workers(batch.threads)) {
      List<String> warnings = new ArrayList<>();
      Job job = Runner.heard(new Job(order.seed, workers, Progress.SILENT), "", warnings);
      Task.Sweep sweep = task.sweep();
      return sweep != null
          ? count(sweep, order, batch.workSeconds, job)
          : task.work()
              .apply(new Journal(Path.of(batch.run), null, ""), job)
              .plus(Outcome.noting(warnings));
    }
  }

  private static Piece count(Task.Sweep sweep, Order order, double workSeconds, Job job) {
    ErrorCounter counter = sweep.setup().counter(sweep.setup().simulated(sweep.stop().channel()));
    long each = counter.link().framesPerBurst();
    ErrorCounter.Checkpoint[] before = {
      new ErrorCounter.Checkpoint(
          new Tally(order.first, 0, order.first * each, 0, 0, 0, 0, 0, 0, 0), 0, 0)
    };
    Deque<ErrorCounter.Checkpoint> runs = new ArrayDeque<>();
    counter.count(
        new StopRule(order.errors, (order.first + order.bursts) * each),
        sweep.stop().branch(job),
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
    return new Piece(List.copyOf(runs));
  }
}
