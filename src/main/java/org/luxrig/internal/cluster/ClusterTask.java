package org.luxrig.internal.cluster;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.internal.experiment.ExperimentPlan;
import org.luxrig.internal.experiment.ResumableRun;
import org.luxrig.internal.experiment.Task;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.run.ErrorCounter;

/** Splits one task into assignments for a cluster, and merges the results that come back. */
final class ClusterTask {
  /** Before a point's speed and error rate are known, a task gets at most this many bursts. */
  private static final long FIRST_BURSTS = 2048;

  /** A shorter task would be mostly the start of Java. */
  private static final double LEAST_SECONDS = 10;

  /** While there is no error, each round goes this much further. */
  private static final double GROWTH = 100;

  private final ExperimentPlan.PlannedTask item;
  private final Path folder;
  private final TaskLedger ledger;
  private final String name;
  private final long wholeBursts;

  ClusterTask(ExperimentPlan.PlannedTask item, ResumableRun runner, Path folder) {
    this.item = item;
    this.folder = folder;
    name = runner.taskName(item.task(), item.seed(), "");
    Task.Simulation simulation = item.task().simulation();
    ledger =
        simulation == null
            ? runner.ledgerOf(name)
            : simulation.ledger(runner.ledgerOf(name), item.seed());
    wholeBursts =
        simulation == null
            ? 0
            : (simulation.rule().maxFrames() - 1)
                / simulation.setup().simulatedLink(simulation.point().channel()).framesPerBurst();
  }

  String name() {
    return name;
  }

  private String resultFrom(long burst) {
    return name + "-" + burst + SlurmWorker.RESULT;
  }

  private <T extends Record> Optional<T> read(long burst, Class<T> type) {
    Path file = folder.resolve(resultFrom(burst));
    return Files.exists(file)
        ? Optional.of(
            Json.restored(file, new String(Storage.read(file), StandardCharsets.UTF_8), type))
        : Optional.empty();
  }

  /** Adds results to the ledger in burst order, and returns whether the task needs no more. */
  boolean merge() {
    Task.Simulation simulation = item.task().simulation();
    if (simulation == null) {
      return read(0, TaskResult.class).map(ledger::saveResult).isPresent();
    }
    ErrorCounter.Checkpoint count = ledger.checkpoint(simulation.rule());
    Iterator<ErrorCounter.Checkpoint> runs = Collections.emptyIterator();
    boolean enough = false;
    while (!enough) {
      runs =
          runs.hasNext()
              ? runs
              : read(count.tally().bursts(), SlurmWorker.PartialCount.class)
                  .map(SlurmWorker.PartialCount::runs)
                  .orElse(List.of())
                  .iterator();
      if (!runs.hasNext()) {
        break;
      }
      ErrorCounter.Checkpoint run = runs.next();
      ErrorCounter.Checkpoint further = count.plus(run.tally(), run.seconds(), run.airSeconds());
      enough = simulation.rule().isMetBy(further.tally());
      count = enough ? count : further;
    }
    ledger.save(count);
    return enough || count.tally().bursts() >= wholeBursts;
  }

  /** Assigns about the bursts that the point still needs, skipping ranges that are already done. */
  List<SlurmWorker.Assignment> assignments(int width, double workSeconds) {
    Task.Simulation simulation = item.task().simulation();
    if (simulation == null) {
      return List.of(assignment(0, 0, 0));
    }
    ErrorCounter.Checkpoint count = ledger.checkpoint(simulation.rule());
    long done = count.tally().bursts();
    long errors = count.tally().frameErrors();
    long needed = simulation.rule().minErrors() - errors;
    double wanted =
        done == 0
            ? (double) width * FIRST_BURSTS
            : errors == 0 ? GROWTH * done : 1.3 * (needed + 5) / errors * done;
    double perTask = Math.ceil(Math.min(wanted, (double) (wholeBursts - done)) / width);
    double speed = done / count.seconds();
    double timed = Math.min(speed * workSeconds, Math.max(speed * LEAST_SECONDS, perTask));
    long size = (long) Math.max(1, done == 0 ? perTask : timed);
    NavigableMap<Long, Long> finished = finishedRanges();
    List<SlurmWorker.Assignment> assignments = new ArrayList<>();
    for (long first = done;
        first < wholeBursts && first - done < wanted && assignments.size() < width; ) {
      Long known = finished.get(first);
      long end =
          known != null
              ? known
              : Math.min(
                  Math.min(wholeBursts, first + size),
                  Objects.requireNonNullElse(finished.higherKey(first), Long.MAX_VALUE));
      if (known == null) {
        assignments.add(assignment(first, end - first, needed));
      }
      first = end;
    }
    return assignments;
  }

  /** Where each piece that has come back begins, and where it ends. */
  private NavigableMap<Long, Long> finishedRanges() {
    NavigableMap<Long, Long> pieces = new TreeMap<>();
    Pattern own = Pattern.compile(name + "-(\\d+)" + Pattern.quote(SlurmWorker.RESULT));
    for (String file : Objects.requireNonNullElse(folder.toFile().list(), new String[0])) {
      Matcher match = own.matcher(file);
      if (match.matches()) {
        long first = Long.parseLong(match.group(1));
        read(first, SlurmWorker.PartialCount.class)
            .ifPresent(
                piece ->
                    pieces.put(
                        first,
                        first
                            + piece.runs().stream().mapToLong(run -> run.tally().bursts()).sum()));
      }
    }
    return pieces;
  }

  private SlurmWorker.Assignment assignment(long first, long bursts, long errors) {
    return new SlurmWorker.Assignment(
        item.step().number(),
        item.step().action(),
        item.variant().values(),
        item.index(),
        item.seed(),
        first,
        bursts,
        errors,
        resultFrom(first));
  }
}
