package org.luxrig.internal.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.luxrig.NoSignalException;
import org.luxrig.Progress;
import org.luxrig.scheme.Job;

/** Holds warnings back while a command may yet fail, so that its error does not repeat one. */
public final class HeldWarnings implements Progress {
  private final Progress audience;
  private final List<String> held = new ArrayList<>();
  private boolean released;

  private HeldWarnings(Progress audience) {
    this.audience = audience;
  }

  /** Does some work, and then passes on its warnings, except any that its failure states. */
  public static <T> T during(Job job, BiFunction<Job, HeldWarnings, T> work) {
    HeldWarnings warnings = new HeldWarnings(job.progress());
    try {
      return work.apply(new Job(job.seed(), job.workers(), warnings), warnings);
    } catch (NoSignalException e) {
      warnings.held.removeIf(String.valueOf(e.getMessage())::contains);
      throw e;
    } finally {
      warnings.release();
    }
  }

  /** Passes on the warnings so far, and later ones as they come. */
  public synchronized void release() {
    released = true;
    held.forEach(audience::warn);
    held.clear();
  }

  @Override
  public void update(String task, double fraction) {
    audience.update(task, fraction);
  }

  @Override
  public synchronized void warn(String message) {
    held.add(message);
    if (released) {
      release();
    }
  }
}
