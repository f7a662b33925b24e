package org.luxrig.cli;

import java.util.ArrayList;
import java.util.List;
import org.luxrig.NoSignalException;
import org.luxrig.RigException;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Check;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "check",
    description = "Check a rig stage by stage, and end with a remedy or with recommended settings.",
    footer = "  luxrig check --rig serial:/dev/ttyACM0")
final class CheckCommand extends JobCommand {

  @Override
  FlagGroup flags() {
    return FlagGroup.of(Flags.RIG);
  }

  @Override
  void run(Arguments given, Job job) {
    Check check = Check.run(given.get(Flags.RIG), job);
    List<List<String>> rows = new ArrayList<>();
    List<Json> stages = new ArrayList<>();
    for (Check.Stage stage : check.stages()) {
      String status = stage.verdict().toString();
      rows.add(List.of(stage.name(), status, stage.detail()));
      stages.add(
          new Json().put("name", stage.name()).put("status", status).put("detail", stage.detail()));
    }
    print(
        new Json()
            .put("ok", check.passed())
            .put("stages", stages)
            .put("advice", check.advice())
            .put("symbolRate", check.symbolRateHz())
            .put("amplitude", check.amplitude()),
        new Table(List.of(), rows) + "\n" + (check.passed() ? "\n" + check.advice() : ""));
    if (!check.passed()) {
      throw check.deviceFailed()
          ? new RigException(check.advice())
          : new NoSignalException(check.advice());
    }
  }
}
