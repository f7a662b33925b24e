package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import org.luxrig.NoSignalException;
import org.luxrig.RigException;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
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
  private static final Flag<Path> REPORT =
      Flag.path(
          "report",
          "FILE",
          "Also write the versions, settings, stages and a short capture as one JSON file, to"
              + " attach to a bug report.");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(Flags.RIG, REPORT);
  }

  @Override
  void run(Arguments given, Job job) {
    Path report = given.orNull(REPORT);
    String rig = given.get(Flags.RIG);
    Check check = report == null ? Check.run(rig, job) : Check.run(rig, report, job);
    List<List<String>> rows =
        check.stages().stream()
            .map(stage -> List.of(stage.name(), stage.verdict().toString(), stage.detail()))
            .toList();
    print(
        check.toJson().put("report", report == null ? null : report.toString()),
        new Table(List.of(), rows)
            + "\n"
            + (check.passed() ? "\n" + check.advice() : "")
            + (report == null ? "" : "\nReport: " + report));
    if (!check.passed()) {
      throw check.deviceFailed()
          ? new RigException(check.advice())
          : new NoSignalException(check.advice());
    }
  }
}
