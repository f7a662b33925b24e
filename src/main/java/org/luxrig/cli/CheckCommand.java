package org.luxrig.cli;

import java.util.List;
import org.luxrig.NoSignalException;
import org.luxrig.RigException;
import org.luxrig.format.Json;
import org.luxrig.lab.Check;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "check",
    description = "Check a rig stage by stage, and end with a remedy or with recommended settings.",
    footer = "  luxrig check --rig serial:/dev/ttyACM0")
final class CheckCommand extends JobCommand {
  @Mixin private RigOption rig;

  @Override
  void run(Job job) {
    Check check = Check.run(rig.name(), job);
    Table table =
        new Table(
            List.of(),
            check.stages().stream()
                .map(stage -> List.of(stage.name(), stage.verdict().toString(), stage.detail()))
                .toList());
    print(
        new Json()
            .put("ok", check.passed())
            .put(
                "stages",
                check.stages().stream()
                    .map(
                        stage ->
                            new Json()
                                .put("name", stage.name())
                                .put("status", stage.verdict().toString())
                                .put("detail", stage.detail()))
                    .toList())
            .put("advice", check.advice())
            .put("symbolRate", check.symbolRateHz())
            .put("amplitude", check.amplitude()),
        table + "\n" + (check.passed() ? "\n" + check.advice() : ""));
    if (!check.passed()) {
      throw check.deviceFailed()
          ? new RigException(check.advice())
          : new NoSignalException(check.advice());
    }
  }
}
