package org.luxrig.cli;

import org.luxrig.internal.experiment.SimulateStep;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Results;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "simulate",
    description = "Count a scheme's errors on a simulated channel.",
    footer = "  luxrig simulate vlcnet-factory-d6 --channel factory-d6 --ebn0 8:2:12")
final class SimulateCommand extends JobCommand {

  @Override
  FlagGroup flags() {
    return FlagGroup.of(withSchemes(SimulateStep.FLAGS), Flags.RUN_FOLDER);
  }

  @Override
  void run(Arguments given, Job job) {
    Results results = runAsStep("simulate", SimulateStep.FLAGS, given, job);
    print(
        results,
        results.subject() + ", on " + given.get(Flags.CHANNEL),
        given.orNull(Flags.RUN_FOLDER));
  }
}
