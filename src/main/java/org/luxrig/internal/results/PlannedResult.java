package org.luxrig.internal.results;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.luxrig.run.Ledger;
import org.luxrig.run.RunFolder;

/**
 * A task's result, with the task's place in its run.
 *
 * @param run the name of the run, where several are shown together
 */
public record PlannedResult(String run, Ledger.Planned planned, TaskResult outcome) {
  /** The result of a task that belongs to no run. */
  public static PlannedResult alone(TaskResult result) {
    return new PlannedResult("", new Ledger.Planned(0, "", "", ""), result);
  }

  public static List<PlannedResult> allIn(RunFolder run, String name) {
    List<PlannedResult> results = new ArrayList<>();
    for (Ledger.Planned planned : run.ledger().plan()) {
      Optional<TaskResult> result = run.ledger().result(planned.task(), TaskResult.class);
      result.ifPresent(found -> results.add(new PlannedResult(name, planned, found)));
    }
    return results;
  }
}
