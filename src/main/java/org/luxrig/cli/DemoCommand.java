package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import org.luxrig.format.Json;
import org.luxrig.internal.experiment.MeasureStep;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.lab.Demo;
import org.luxrig.lab.Results;
import org.luxrig.report.Report;
import org.luxrig.report.Table;
import org.luxrig.run.Captures;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "demo",
    description =
        "Run the whole loop on the virtual rig: calibrate, measure, move to a new room, adapt,"
            + " measure again. Then mend a harsh link by gradient descent.",
    footer = "  luxrig demo --out my-demo")
final class DemoCommand extends JobCommand {
  private static final Flag<Path> OUT =
      Flag.path(
              "out",
              "DIR",
              "The run's folder, with report.html and results.csv (default: luxrig-demo).")
          .orElse(Path.of("luxrig-demo"));
  private static final Flag<Captures> CAPTURES =
      MeasureStep.CAPTURES
          .withHelp("Which bursts to keep, for replay (default: none; all take about 400 MB).")
          .orElse(Captures.NONE);

  @Override
  FlagGroup flags() {
    return FlagGroup.of(OUT, CAPTURES);
  }

  @Override
  void run(Arguments given, Job job) {
    Path out = given.get(OUT);
    Results results = ResumeHint.during(out, () -> Demo.run(out, given.get(CAPTURES), job));
    Report report = results.report();
    List<Json> stages = results.points();
    Path page = out.resolve(RunFolder.REPORT);
    print(
        new Json().put("report", page.toAbsolutePath().toString()).put("stages", stages),
        report.table().brief()
            + "\n\n"
            + Table.KEY
            + "\n"
            + String.join("\n", report.summary().subList(1, report.summary().size() - 1))
            + "\nReport: "
            + page);
  }
}
