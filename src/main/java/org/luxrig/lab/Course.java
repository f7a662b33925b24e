package org.luxrig.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.luxrig.run.Ledger;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;

/** An experiment's steps, checked as a whole and then taken in order. */
final class Course {
  private static final String PLACE = "place";

  /**
   * A task, and where it comes from.
   *
   * @param index its place among its variant's tasks
   */
  record Item(Step step, Step.Variant variant, int index, long seed, Task task) {}

  private final List<Step> steps;
  private final @Nullable Path folder;
  private final long seed;
  private final Inputs inputs;
  private final Stations stations = new Stations();
  private final List<Json> resolved = new ArrayList<>();
  private final Map<Step, Integer> sizes = new HashMap<>();
  private final SummaryStatistics seconds = new SummaryStatistics();
  private int taken;

  /** Checks every step. */
  Course(List<Step> steps, Path base, @Nullable Path folder, long seed) {
    this.steps = steps;
    this.folder = folder;
    this.seed = seed;
    inputs = new Inputs(base);
    Set<Path> outs = new HashSet<>();
    Set<String> places = new HashSet<>();
    for (Step step : steps) {
      if (step.pause().isPresent() && !places.add(step.pause().get())) {
        throw step.settings()
            .error(
                step.settings().has("pause") ? "pause" : "do",
                "repeats an earlier pause, and the two places could be mixed up; give each its own"
                    + " message or name");
      }
      sizes.put(step, items(step, Progress.SILENT).size());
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
              step.product(variant, step.flags(variant, inputs, stations, Progress.SILENT)));
        }
      }
    }
  }

  private void checkOut(Step step, String out, Set<Path> others) {
    Path home = Objects.requireNonNull(folder).toAbsolutePath().normalize();
    Path target = home.resolve(out).normalize();
    String key = step.settings().has("out") ? "out" : "name";
    if (!target.startsWith(home) || target.equals(home)) {
      throw step.settings()
          .error(
              key,
              "is "
                  + out
                  + ", which is not in the run's folder; give a plain name, and copy the file from"
                  + " there");
    }
    if (Stream.concat(others.stream(), RunFolder.OWN_NAMES.stream().map(home::resolve))
        .anyMatch(taken -> target.startsWith(taken) || taken.startsWith(target))) {
      throw step.settings()
          .error(
              key,
              "gives the file "
                  + out
                  + ", which another step or the run itself writes; choose another");
    }
    others.add(target);
    step.settings()
        .at(
            key,
            () -> {
              Storage.checkWritable(target);
              inputs.checkDistinct(target);
              return target;
            });
  }

  /** Every variant of every step, for the run's manifest. */
  List<Json> resolved() {
    return resolved;
  }

  int size() {
    return sizes.values().stream().mapToInt(Integer::intValue).sum();
  }

  private List<Item> items(Step step, Progress progress) {
    List<Item> items = new ArrayList<>();
    for (Step.Variant variant : step.variants(inputs)) {
      Flags flags = step.flags(variant, inputs, stations, progress);
      long own = flags.settings().seed("seed", seed);
      List<Task> tasks = step.action().tasks(flags);
      IntStream.range(0, tasks.size())
          .forEach(i -> items.add(new Item(step, variant, i, own, tasks.get(i))));
    }
    return items;
  }

  void run(Runner runner, @Nullable Slurm cluster, Consumer<String> pause, Job job) {
    if (folder != null) {
      inputs.copyTo(folder.resolve("inputs"));
    }
    String place = "";
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      place = step.pause().orElse(place);
      List<Item> items = items(step, job.progress());
      sizes.put(step, items.size());
      if (cluster != null && items.stream().anyMatch(item -> isForCluster(item, runner))) {
        // Whatever later steps could do already joins in, so that the queue is waited for once.
        cluster.work(
            steps.subList(i, steps.size()).stream()
                .flatMap(later -> items(later, Progress.SILENT).stream())
                .filter(item -> isForCluster(item, runner))
                .toList(),
            inputs,
            runner,
            job);
      }
      try (stations) {
        for (Item item : items) {
          take(item, place, runner, pause);
        }
      }
    }
  }

  private static boolean isForCluster(Item item, Runner runner) {
    return item.task.kind() == Task.Kind.ANYWHERE
        && runner.done(runner.name(item.task, item.seed, "")).isEmpty();
  }

  /** A place is known by the words of the pause that leads to it, and the first by none. */
  private void take(Item item, String place, Runner runner, Consumer<String> pause) {
    String name = runner.name(item.task, item.seed, place);
    boolean isNew = runner.done(name).isEmpty();
    boolean matters =
        place.isEmpty()
            ? item.task.kind() == Task.Kind.DEVICE
            : item.task.kind().usesRig() || runner.fact(PLACE + place).isEmpty();
    if (isNew && matters && !runner.fact(PLACE).equals(place)) {
      pause.accept(
          place.isEmpty() ? "Put the rig back as it was when this experiment began" : place);
      runner.setFact(PLACE + place, place);
      runner.setFact(PLACE, place);
    }
    long began = System.nanoTime();
    Step step = item.step;
    Outcome outcome =
        runner.perform(
            new Ledger.Planned(step.number(), step.name(), item.variant.label(), name),
            item.task,
            item.seed,
            step.number() == 0 ? "" : prefix());
    taken++;
    if (isNew) {
      seconds.addValue((System.nanoTime() - began) / 1e9);
    }
    if (outcome.file() != null && folder != null) {
      Path made = RunFolder.within(folder, outcome.file());
      Inputs.copy(made, folder.resolve(item.variant.out()));
      inputs.declare(inputs.product(Integer.MAX_VALUE, item.variant.out()).orElseThrow().at(made));
    }
  }

  /** The time is from the mean of the tasks so far, so it is rough where they differ. */
  private String prefix() {
    return "[%d/%d%s] "
        .formatted(
            taken + 1,
            size(),
            seconds.getN() == 0
                ? ""
                : ", about " + Quantities.duration(seconds.getMean() * (size() - taken)) + " left");
  }
}
