package org.luxrig.internal.results;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.luxrig.Progress;
import org.luxrig.scheme.Job;

/** Passes on a task's progress behind a prefix, and keeps its warnings as notes for its result. */
public final class TaskProgress implements Progress {
  /** Begins each note that is a warning. */
  public static final String WARNING = "Warning: ";

  private final Progress outer;
  private final String prefix;
  private final List<String> notes = new ArrayList<>();

  private TaskProgress(Progress outer, String prefix) {
    this.outer = outer;
    this.prefix = prefix;
  }

  /** The same job, with a prefix before each of its progress messages. */
  public static Job prefixed(Job job, String prefix) {
    return new Job(job.seed(), job.workers(), new TaskProgress(job.progress(), prefix));
  }

  /** Does some work, and adds the warnings that it gave to its result. */
  public static TaskResult notingWarnings(Job job, String prefix, Function<Job, TaskResult> work) {
    TaskProgress progress = new TaskProgress(job.progress(), prefix);
    return work.apply(new Job(job.seed(), job.workers(), progress))
        .plus(TaskResult.ofNotes(progress.notes));
  }

  @Override
  public void update(String task, double fraction) {
    outer.update(prefix + task, fraction);
  }

  @Override
  public void warn(String message) {
    notes.add(WARNING + message + ".");
    outer.warn(message);
  }
}
