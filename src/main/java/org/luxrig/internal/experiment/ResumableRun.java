package org.luxrig.internal.experiment;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.RigException;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.internal.measure.SchemeFiles;
import org.luxrig.internal.results.PlannedResult;
import org.luxrig.internal.results.ReportHeading;
import org.luxrig.internal.results.RunSummary;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskProgress;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.lab.Version;
import org.luxrig.report.Row;
import org.luxrig.run.Ledger;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;

/** Runs tasks in order, skips those whose results the ledger holds, and writes the report. */
public final class ResumableRun {

  /**
   * Absent from runs of version 1, which never chose a receiver. Their task names must not change.
   */
  private static final String CHOOSES_RECEIVERS = "chooses-receivers";

  private static final String REPEATS = "take";
  private static final String KEPT =
      ". What is done is kept in %s, and the same command goes on from there";

  private final @Nullable RunFolder run;
  private final Job job;
  private final List<PlannedResult> parts = new ArrayList<>();
  private final Map<String, Integer> timesAsked = new HashMap<>();

  private ResumableRun(@Nullable RunFolder run, Job job) {
    this.run = run;
    this.job = job;
  }

  /**
   * Opens a run, and does its tasks.
   *
   * @param folder or null to keep nothing
   * @param body does the tasks, and gives the final heading
   */
  public static RunSummary run(
      @Nullable Path folder,
      RunFolder.Maker maker,
      ReportHeading heading,
      Json settings,
      Job job,
      Function<ResumableRun, ReportHeading> body) {
    if (folder == null) {
      ResumableRun runner = new ResumableRun(null, job);
      return RunSummary.of(body.apply(runner), runner.parts);
    }
    Json manifest =
        new Json()
            .put("luxrig", Version.current())
            .put("java", Runtime.version().toString())
            .put("system", System.getProperty("os.name") + " " + System.getProperty("os.arch"))
            .put("seed", job.seed())
            .putAll(settings);
    boolean isNew = !RunFolder.isRun(folder);
    boolean isCommand = maker == RunFolder.Maker.COMMAND;
    RunFolder run = RunFolder.claim(folder, maker, manifest);
    RunSummary results;
    try (run) {
      ResumableRun runner = new ResumableRun(run, job);
      runner.begin(heading, isCommand);
      ReportHeading last = body.apply(runner);
      results = RunSummary.of(last, runner.parts);
      run.ledger().endPlan(runner.parts.size());
      runner.ledgerOf(RunSummary.HEADING).saveResult(last);
      if (!isCommand || results.anyArrived()) {
        if (isCommand) {
          keepEarlier(folder, results);
        }
        results.writeTo(folder, job.progress());
      }
      runner.setFact(RunSummary.FINISHED, "true");
    } catch (InputException e) {
      throw new InputException(e.getMessage() + afterFailure(folder, isNew), e);
    } catch (RigException e) {
      throw new RigException(e.getMessage() + afterFailure(folder, isNew), e);
    } catch (NoSignalException e) {
      throw new NoSignalException(e.getMessage() + afterFailure(folder, isNew));
    }
    if (isCommand && isNew && !results.anyArrived()) {
      RunFolder.discard(folder);
    }
    return results;
  }

  /**
   * Saves the results.csv that is about to be replaced, since a command has no file to repeat it.
   */
  private static void keepEarlier(Path folder, RunSummary results) {
    Path table = folder.resolve(RunFolder.RESULTS);
    if (Files.exists(table)
        && !ExperimentInputs.digest(table.toString())
            .equals(Storage.digest(Json.toCsv(results.points())))) {
      String time =
          Instant.ofEpochMilli(table.toFile().lastModified()).toString().replace(':', '-');
      ExperimentInputs.copy(table, folder.resolve("earlier").resolve("results-" + time + ".csv"));
    }
  }

  private static String afterFailure(Path folder, boolean isNew) {
    if (isNew && !RunFolder.hasWork(folder)) {
      RunFolder.discard(folder);
      return "";
    }
    return KEPT.formatted(folder);
  }

  private void begin(ReportHeading heading, boolean isCommand) {
    Ledger ledger = Objects.requireNonNull(run).ledger();
    // A command that has finished measures a device anew, since the room may have changed.
    if (isCommand && fact(RunSummary.FINISHED).equals("true")) {
      ledger.setFact(REPEATS, fact(REPEATS) + "+");
    }
    if (fact(RunSummary.FINISHED).isEmpty()) {
      ledger.setFact(CHOOSES_RECEIVERS, "true");
    }
    ledger.setFact(RunSummary.FINISHED, "false");
    ledgerOf(RunSummary.HEADING).saveResult(heading);
  }

  public TaskLedger ledgerOf(String task) {
    return run == null ? TaskLedger.NONE : new TaskLedger(run.path(), run.ledger(), task);
  }

  String fact(String name) {
    return run == null ? "" : run.ledger().fact(name).orElse("");
  }

  void setFact(String name, String value) {
    if (run != null) {
      run.ledger().setFact(name, value);
      run.ledger().commit();
    }
  }

  /**
   * The task's key in the ledger: a hash of its inputs. Call it once for each task, since a rig
   * that is asked the same thing twice is measured twice.
   *
   * @param position where the user has put the rig
   */
  public String taskName(Task task, long seed, String position) {
    if (run == null) {
      return "";
    }
    String identity = task.identity().get() + "\n" + seed;
    if (fact(CHOOSES_RECEIVERS).isEmpty()) {
      identity = identity.replace(SchemeFiles.CHOSEN_RECEIVER, "");
    }
    if (task.kind().usesRig()) {
      identity += "\n" + position;
      identity +=
          "\n"
              + timesAsked.merge(identity, 1, Integer::sum)
              + (task.kind() == Task.Kind.DEVICE ? fact(REPEATS) : "");
    }
    return Storage.digest(identity);
  }

  Optional<TaskResult> storedResult(String task) {
    TaskLedger ledger = ledgerOf(task);
    return ledger
        .result(TaskResult.class)
        .filter(
            result ->
                result.file() == null
                    || Files.exists(RunFolder.within(ledger.folder(), result.file())));
  }

  /** Does a task unless it is done, and adds it to the results. */
  public TaskResult runOrResume(Ledger.Planned planned, Task task, long seed, String prefix) {
    Optional<TaskResult> stored = storedResult(planned.task());
    Job seeded = new Job(seed, job.workers(), job.progress());
    Function<Job, TaskResult> work = own -> task.work().apply(ledgerOf(planned.task()), own);
    TaskResult result = stored.orElseGet(() -> TaskProgress.notingWarnings(seeded, prefix, work));
    add(planned, result, stored.isEmpty());
    return result;
  }

  /** Adds a result that was found elsewhere. */
  public void addResult(PlannedResult part) {
    Ledger.Planned from = part.planned();
    add(
        new Ledger.Planned(
            from.step(), from.name(), from.variant(), Storage.digest(Json.stored(part.outcome()))),
        part.outcome(),
        true);
  }

  private void add(Ledger.Planned planned, TaskResult result, boolean isNew) {
    parts.add(new PlannedResult("", planned, result));
    if (run != null) {
      run.ledger().setPlan(parts.size(), planned);
      if (isNew) {
        ledgerOf(planned.task()).saveResult(result);
      }
    }
  }

  /** The results so far. */
  public List<Row> rows() {
    return RunSummary.of(new ReportHeading("", "", List.of()), parts).report().rows();
  }
}
