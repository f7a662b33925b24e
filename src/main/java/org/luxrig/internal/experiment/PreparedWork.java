package org.luxrig.internal.experiment;

import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.scheme.Job;

/**
 * Checked arguments that are ready to give a calibration or a model. A command runs them at once,
 * and an experiment turns them into a task.
 *
 * @param identity everything that the result depends on, besides the seed
 */
public record PreparedWork<T>(Task.Kind kind, Supplier<String> identity, Function<Job, T> work) {
  /** The task that does the work, and saves its result as a file in the run. */
  Task asTask(String extension, Function<T, byte[]> content, Function<T, String> note) {
    BiFunction<TaskLedger, Job, TaskResult> save =
        (ledger, job) -> {
          T result = work.apply(job);
          return TaskResult.ofFile(
              ledger.store(content.apply(result), extension), note.apply(result));
        };
    return new Task(kind, identity, save, null);
  }
}
