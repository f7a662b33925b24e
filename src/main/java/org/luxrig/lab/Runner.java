package org.luxrig.lab;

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
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.report.Row;
import org.luxrig.run.Ledger;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;

/** Does tasks in order, skips those that a run's ledger has, and writes the run's results. */
final class Runner {
  static final String HEADING = "heading";
  static final String FINISHED = "finished";

  /** Ends the identity of a scheme whose receiver was not named. */
  static final String CHOSEN_RECEIVER = "\nreceiver chosen for the link";

  /** Runs of version 1 took the first receiver, and their tasks keep the names that they had. */
  private static final String CHOOSES_RECEIVERS = "chooses-receivers";

  private static final String TAKE = "take";
  private static final String KEPT =
      ". What is done is kept in %s, and the same command goes on from there";

  private final @Nullable RunFolder run;
  private final Job job;
  private final List<Results.Part> parts = new ArrayList<>();
  private final Map<String, Integer> seen = new HashMap<>();

  private Runner(@Nullable RunFolder run, Job job) {
    this.run = run;
    this.job = job;
  }

  /**
   * Opens a run, and does its tasks.
   *
   * @param folder or null to keep nothing
   * @param body does the tasks, and gives the final heading
   */
  static Results run(
      @Nullable Path folder,
      RunFolder.Maker maker,
      Heading heading,
      Json settings,
      Job job,
      Function<Runner, Heading> body) {
    if (folder == null) {
      Runner runner = new Runner(null, job);
      return Results.of(body.apply(runner), runner.parts);
    }
    Json manifest =
        new Json()
            .put("luxrig", Version.current())
            .put("java", Runtime.version().toString())
            .put("system", System.getProperty("os.name") + " " + System.getProperty("os.arch"))
            .put("seed", job.seed())
            .putAll(settings);
    boolean isNew = !RunFolder.isRun(folder);
    boolean oneOff = maker == RunFolder.Maker.COMMAND;
    RunFolder run = RunFolder.claim(folder, maker, manifest);
    Results results;
    try (run) {
      Runner runner = new Runner(run, job);
      runner.begin(heading, oneOff);
      Heading last = body.apply(runner);
      results = Results.of(last, runner.parts);
      run.ledger().endPlan(runner.parts.size());
      runner.journal(HEADING).finish(last);
      if (!oneOff || results.anyArrived()) {
        if (oneOff) {
          keepEarlier(folder, results);
        }
        results.writeTo(folder, job.progress());
      }
      runner.setFact(FINISHED, "true");
    } catch (InputException e) {
      throw new InputException(e.getMessage() + afterFailure(folder, isNew), e);
    } catch (RigException e) {
      throw new RigException(e.getMessage() + afterFailure(folder, isNew), e);
    } catch (NoSignalException e) {
      throw new NoSignalException(e.getMessage() + afterFailure(folder, isNew));
    }
    if (oneOff && isNew && !results.anyArrived()) {
      RunFolder.discard(folder);
    }
    return results;
  }

  /**
   * A command has no file that says how to get its results back, so they are kept when it is run
   * again.
   */
  private static void keepEarlier(Path folder, Results results) {
    Path table = folder.resolve(RunFolder.RESULTS);
    if (Files.exists(table)
        && !Inputs.digest(table.toString()).equals(Storage.digest(Json.toCsv(results.points())))) {
      String time =
          Instant.ofEpochMilli(table.toFile().lastModified()).toString().replace(':', '-');
      Inputs.copy(table, folder.resolve("earlier").resolve("results-" + time + ".csv"));
    }
  }

  private static String afterFailure(Path folder, boolean isNew) {
    if (isNew && !RunFolder.hasWork(folder)) {
      RunFolder.discard(folder);
      return "";
    }
    return KEPT.formatted(folder);
  }

  private void begin(Heading heading, boolean oneOff) {
    Ledger ledger = Objects.requireNonNull(run).ledger();
    // A command that has finished measures a device anew, since the room may have changed.
    if (oneOff && fact(FINISHED).equals("true")) {
      ledger.setFact(TAKE, fact(TAKE) + "+");
    }
    if (fact(FINISHED).isEmpty()) {
      ledger.setFact(CHOOSES_RECEIVERS, "true");
    }
    ledger.setFact(FINISHED, "false");
    journal(HEADING).finish(heading);
  }

  /** A job whose tasks have a prefix, and whose warnings are also added to a list. */
  static Job heard(Job job, String prefix, List<String> warnings) {
    return new Job(
        job.seed(),
        job.workers(),
        new Progress() {
          @Override
          public void update(String task, double fraction) {
            job.progress().update(prefix + task, fraction);
          }

          @Override
          public void warn(String message) {
            warnings.add("Warning: " + message + ".");
            job.progress().warn(message);
          }
        });
  }

  Journal journal(String task) {
    return run == null ? Journal.NONE : new Journal(run.path(), run.ledger(), task);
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
   * Names a task in the ledger. Call it once for each: a rig that is asked the same thing twice is
   * measured twice.
   *
   * @param place where the user has put the rig
   */
  String name(Task task, long seed, String place) {
    if (run == null) {
      return "";
    }
    String identity = task.identity().get() + "\n" + seed;
    if (fact(CHOOSES_RECEIVERS).isEmpty()) {
      identity = identity.replace(CHOSEN_RECEIVER, "");
    }
    if (task.kind().usesRig()) {
      identity += "\n" + place;
      identity +=
          "\n"
              + seen.merge(identity, 1, Integer::sum)
              + (task.kind() == Task.Kind.DEVICE ? fact(TAKE) : "");
    }
    return Storage.digest(identity);
  }

  Optional<Outcome> done(String task) {
    Journal journal = journal(task);
    return journal
        .result(Outcome.class)
        .filter(
            outcome ->
                outcome.file() == null
                    || Files.exists(RunFolder.within(journal.folder(), outcome.file())));
  }

  /** Does a task unless it is done, and adds it to the results. */
  Outcome perform(Ledger.Planned planned, Task task, long seed, String prefix) {
    Optional<Outcome> stored = done(planned.task());
    List<String> warnings = new ArrayList<>();
    Outcome outcome =
        stored.orElseGet(
            () ->
                task.work()
                    .apply(
                        journal(planned.task()),
                        heard(new Job(seed, job.workers(), job.progress()), prefix, warnings))
                    .plus(Outcome.noting(warnings)));
    add(planned, outcome, stored.isEmpty());
    return outcome;
  }

  /** Adds a result that was found elsewhere. */
  void record(Results.Part part) {
    Ledger.Planned from = part.planned();
    add(
        new Ledger.Planned(
            from.step(), from.name(), from.variant(), Storage.digest(Json.stored(part.outcome()))),
        part.outcome(),
        true);
  }

  private void add(Ledger.Planned planned, Outcome outcome, boolean isNew) {
    parts.add(new Results.Part("", planned, outcome));
    if (run != null) {
      run.ledger().setPlan(parts.size(), planned);
      if (isNew) {
        journal(planned.task()).finish(outcome);
      }
    }
  }

  /** The results so far. */
  List<Row> rows() {
    return Results.of(new Heading("", "", List.of()), parts).report().rows();
  }
}
