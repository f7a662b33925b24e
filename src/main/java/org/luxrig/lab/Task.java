package org.luxrig.lab;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Storage;
import org.luxrig.rig.RigFile;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;

/**
 * A piece of a run that is either done or not: a point, a model or a calibration.
 *
 * @param identity all that its result depends on, besides the seed
 * @param sweep for a simulated point, what lets a cluster count a part of it
 */
record Task(
    Kind kind,
    Supplier<String> identity,
    BiFunction<Journal, Job, Outcome> work,
    @Nullable Sweep sweep) {
  /** Stands for a task that needs the output of an earlier one, while a file is being checked. */
  static final Task PENDING =
      new Task(Kind.LOCAL, () -> "", (journal, job) -> Outcome.noting(List.of()), null);

  /** Where it can be done. */
  enum Kind {
    LOCAL,
    ANYWHERE,
    VIRTUAL_RIG,
    DEVICE;

    static Kind of(RigFile rig) {
      return rig.isVirtual() ? VIRTUAL_RIG : DEVICE;
    }

    boolean usesRig() {
      return this == VIRTUAL_RIG || this == DEVICE;
    }
  }

  /**
   * A simulated count.
   *
   * @param identity leaves out the rule, so that a longer count goes on from a shorter one
   */
  record Sweep(Setup setup, Stop stop, StopRule rule, Supplier<String> identity) {
    Journal journal(Journal any, long seed) {
      return any.remembers() ? any.of(Storage.digest(identity.get() + "\n" + seed)) : any;
    }
  }
}
