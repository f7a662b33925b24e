package org.luxrig.internal.experiment;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.RigException;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.lab.Version;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;

/**
 * Checked arguments that are ready to give a calibration or a model. A command runs them at once,
 * and an experiment turns them into a task.
 *
 * @param identity everything that the result depends on, besides the seed
 * @param resumable the work, which may save its stages in the ledger
 */
public record PreparedWork<T>(
    Task.Kind kind, Supplier<String> identity, BiFunction<TaskLedger, Job, T> resumable) {
  /** Work that saves nothing on its way. */
  PreparedWork(Task.Kind kind, Supplier<String> identity, Function<Job, T> work) {
    this(kind, identity, (ledger, job) -> work.apply(job));
  }

  /** Does the work, and saves nothing on the way. */
  public T run(Job job) {
    return resumable.apply(TaskLedger.NONE, job);
  }

  /**
   * Does the work with its ledger in a folder, from which it resumes. Saving the result is up to
   * {@code finish}, after which the folder is deleted.
   */
  public T runIn(Path folder, Job job, Consumer<T> finish) {
    String task = Storage.digest(identity.get() + "\n" + job.seed());
    RunFolder run =
        RunFolder.claim(
            folder, RunFolder.Maker.TRAINING, new Json().put("luxrig", Version.current()));
    T result;
    try (run) {
      result = resumable.apply(new TaskLedger(folder, run.ledger(), task), job);
      finish.accept(result);
    } catch (InputException | RigException | NoSignalException e) {
      if (!Files.exists(folder.resolve("files"))) {
        RunFolder.discard(folder);
      }
      throw e;
    }
    RunFolder.discard(folder);
    return result;
  }

  /** The task that does the work, and saves its result as a file in the run. */
  Task asTask(String extension, Function<T, byte[]> content, Function<T, String> note) {
    BiFunction<TaskLedger, Job, TaskResult> save =
        (ledger, job) -> {
          T result = resumable.apply(ledger, job);
          return TaskResult.ofFile(
              ledger.store(content.apply(result), extension), note.apply(result));
        };
    return new Task(kind, identity, save, null);
  }
}
