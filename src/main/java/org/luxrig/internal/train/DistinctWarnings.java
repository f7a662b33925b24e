package org.luxrig.internal.train;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.luxrig.Progress;
import org.luxrig.scheme.Job;

/** Passes on each warning once, also when a later calibration repeats it with other figures. */
final class DistinctWarnings implements Progress {
  private final Progress outer;
  private final Set<String> given = ConcurrentHashMap.newKeySet();

  private DistinctWarnings(Progress outer) {
    this.outer = outer;
  }

  static Job of(Job job) {
    return new Job(job.seed(), job.workers(), new DistinctWarnings(job.progress()));
  }

  @Override
  public void update(String task, double fraction) {
    outer.update(task, fraction);
  }

  @Override
  public void warn(String message) {
    if (given.add(message.replaceAll("[0-9.,]", ""))) {
      outer.warn(message);
    }
  }
}
