package org.luxrig.internal.experiment;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.internal.measure.OpenRigCache;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.run.Ledger;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;

/** Checks all of an experiment's steps, expands them into tasks, and runs those in order. */
public final class ExperimentPlan {
  private static final String POSITION = "place";

  /** A command with more points than this shows how many are done, as an experiment does. */
  private static final int FEW_TASKS = 8;

  /**
   * A task, and where it comes from.
   *
   * @param index its place among its variant's tasks
   */
  public record PlannedTask(Step step, Step.Variant variant, int index, long seed, Task task) {}

  /** Does tasks somewhere else, and puts their results into the run's ledger. */
  public interface Cluster {
    void work(List<PlannedTask> items, ExperimentInputs inputs, ResumableRun runner, Job job);
  }

  private final List<Step> steps;
  private final @Nullable Path folder;
  private final long seed;
  private final ExperimentInputs inputs;
  private final OpenRigCache rigs = new OpenRigCache();
  private final List<Json> resolved = new ArrayList<>();
  private final Map<Step, Integer> sizes = new HashMap<>();
  private final SummaryStatistics seconds = new SummaryStatistics();
  private int tasksDone;

  /** Checks every step. */
  public ExperimentPlan(List<Step> steps, Path base, @Nullable Path folder, long seed) {
    this.steps = steps;
    this.folder = folder;
    this.seed = seed;
    inputs = new ExperimentInputs(base);
    Set<Path> outs = new HashSet<>();
    Set<String> positions = new HashSet<>();
    for (Step step : steps) {
      if (step.pause().isPresent() && !positions.add(step.pause().get())) {
        throw step.settings()
            .error(
                step.settings().has("pause") ? "pause" : "do",
                "repeats an earlier pause, and the two places could be mixed up; give each its own"
                    + " message or name");
      }
      sizes.put(step, tasksOf(step, Progress.SILENT).size());
      for (Step.Variant variant : step.variants(inputs)) {
        Json json =
            new Json()
                .put("step", step.number())
                .put("do", step.action().toString())
                .put("seed", Long.toString(seed));
        variant.values().forEach(json::put);
        resolved.add(variant.out().isEmpty() ? json : json.put("out", variant.out()));
        if (step.action().makesAFile()) {
          checkOut(step, variant.out(), outs);
          inputs.declare(
              step.output(variant, step.context(variant, inputs, rigs, Progress.SILENT)));
        }
      }
    }
  }

  private void checkOut(Step step, String out, Set<Path> others) {
    Path home = Objects.requireNonNull(folder).toAbsolutePath().normalize();
    Path target = home.resolve(out).normalize();
    String key = step.settings().has("out") ? "out" : "name";
    Settings keys = step.settings();
    if (!target.startsWith(home) || target.equals(home)) {
      throw keys.error(
          key,
          "is "
              + out
              + ", which is not in the run's folder; give a plain name, and copy the file from"
              + " there");
    }
    if (Stream.concat(others.stream(), RunFolder.OWN_NAMES.stream().map(home::resolve))
        .anyMatch(taken -> target.startsWith(taken) || taken.startsWith(target))) {
      throw keys.error(
          key,
          "gives the file %s, which another step or the run itself writes; choose another"
              .formatted(out));
    }
    others.add(target);
    keys.at(key, () -> inputs.checkedOutput(target));
  }

  /** Every variant of every step, for the run's manifest. */
  public List<Json> resolved() {
    return resolved;
  }

  public int size() {
    return sizes.values().stream().mapToInt(Integer::intValue).sum();
  }

  private List<PlannedTask> tasksOf(Step step, Progress progress) {
    List<PlannedTask> items = new ArrayList<>();
    for (Step.Variant variant : step.variants(inputs)) {
      StepContext context = step.context(variant, inputs, rigs, progress);
      long own = context.settings().seed("seed", seed);
      List<Task> tasks = step.action().tasks(context);
      IntStream.range(0, tasks.size())
          .forEach(i -> items.add(new PlannedTask(step, variant, i, own, tasks.get(i))));
    }
    // Every scheme is measured before the user is asked to move the rig again.
    List<String> requests = items.stream().map(item -> item.task.request()).distinct().toList();
    items.sort(Comparator.comparingInt(item -> requests.indexOf(item.task.request())));
    return items;
  }

  public void run(ResumableRun runner, @Nullable Cluster cluster, Consumer<String> pause, Job job) {
    if (folder != null) {
      inputs.copyTo(folder.resolve("inputs"));
    }
    String position = "";
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      position = step.pause().orElse(position);
      List<PlannedTask> items = tasksOf(step, job.progress());
      sizes.put(step, items.size());
      if (cluster != null && items.stream().anyMatch(item -> isForCluster(item, runner))) {
        // Ready tasks of later steps are submitted too, so that the queue is waited for only once.
        Stream<Step> later = steps.subList(i, steps.size()).stream();
        Stream<PlannedTask> all = later.flatMap(one -> tasksOf(one, Progress.SILENT).stream());
        cluster.work(all.filter(item -> isForCluster(item, runner)).toList(), inputs, runner, job);
      }
      try (rigs) {
        for (PlannedTask item : items) {
          runTask(
              item,
              Stream.of(position, item.task.request())
                  .filter(part -> !part.isEmpty())
                  .collect(Collectors.joining(". ")),
              runner,
              pause);
        }
      }
    }
  }

  private static boolean isForCluster(PlannedTask item, ResumableRun runner) {
    return item.task.kind() == Task.Kind.ANYWHERE
        && runner.storedResult(runner.taskName(item.task, item.seed, "")).isEmpty();
  }

  /**
   * Runs a task, first asking the user to move the rig if it is not in the task's position. A
   * position is named by the message of the pause before it, and the first by the empty string.
   */
  private void runTask(
      PlannedTask item, String position, ResumableRun runner, Consumer<String> pause) {
    String name = runner.taskName(item.task, item.seed, position);
    boolean isNew = runner.storedResult(name).isEmpty();
    boolean matters =
        position.isEmpty()
            ? item.task.kind() == Task.Kind.DEVICE
            : item.task.kind().usesRig() || runner.fact(POSITION + position).isEmpty();
    if (isNew && matters && !runner.fact(POSITION).equals(position)) {
      pause.accept(
          position.isEmpty() ? "Put the rig back as it was when this experiment began" : position);
      runner.setFact(POSITION + position, position);
      runner.setFact(POSITION, position);
    }
    long began = System.nanoTime();
    Step step = item.step;
    TaskResult result =
        runner.runOrResume(
            new Ledger.Planned(step.number(), step.name(), item.variant.label(), name),
            item.task,
            item.seed,
            step.number() == 0 && size() <= FEW_TASKS ? "" : prefix());
    tasksDone++;
    if (isNew) {
      seconds.addValue((System.nanoTime() - began) / 1e9);
    }
    if (result.file() != null && folder != null) {
      Path made = RunFolder.within(folder, result.file());
      ExperimentInputs.copy(made, folder.resolve(item.variant.out()));
      inputs.declare(inputs.output(Integer.MAX_VALUE, item.variant.out()).orElseThrow().at(made));
    }
  }

  /** The progress prefix. Its time is from the mean of the tasks so far, so it is rough. */
  private String prefix() {
    double left = seconds.getMean() * (size() - tasksDone);
    String estimate = seconds.getN() == 0 ? "" : ", about " + Quantities.duration(left) + " left";
    return "[%d/%d%s] ".formatted(tasksDone + 1, size(), estimate);
  }
}
