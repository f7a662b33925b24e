package org.luxrig.internal.experiment;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Storage;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.internal.simulate.SweepPoint;
import org.luxrig.rig.RigFile;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;

/**
 * The unit of work that a run saves and resumes: a point, a model or a calibration.
 *
 * @param identity everything that its result depends on, besides the seed
 * @param simulation for a simulated point, what a cluster needs to count a part of it
 * @param request what the user must do to the rig before it; empty for nothing
 */
public record Task(
    Kind kind,
    Supplier<String> identity,
    BiFunction<TaskLedger, Job, TaskResult> work,
    @Nullable Simulation simulation,
    String request) {
  /** A task that asks nothing of the user. */
  public Task(
      Kind kind,
      Supplier<String> identity,
      BiFunction<TaskLedger, Job, TaskResult> work,
      @Nullable Simulation simulation) {
    this(kind, identity, work, simulation, "");
  }

  /** A placeholder for a task that needs the output of an earlier one, which is not made yet. */
  static final Task PENDING =
      new Task(Kind.LOCAL, () -> "", (ledger, job) -> TaskResult.ofNotes(List.of()), null);

  /** Where it can be done. */
  public enum Kind {
    LOCAL,
    ANYWHERE,
    VIRTUAL_RIG,
    DEVICE;

    public static Kind of(RigFile rig) {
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
  public record Simulation(SchemeSetup setup, SweepPoint point, StopRule rule, String identity) {
    public TaskLedger ledger(TaskLedger any, long seed) {
      return any.isPersistent() ? any.forTask(Storage.digest(identity + "\n" + seed)) : any;
    }
  }
}
