package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import org.luxrig.format.Json;
import org.luxrig.lab.Demo;
import org.luxrig.lab.Results;
import org.luxrig.report.Report;
import org.luxrig.report.Table;
import org.luxrig.run.Captures;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description =
        "Run the whole loop on the virtual rig: calibrate, measure, move to a new room, adapt,"
            + " measure again. Then mend a harsh link by gradient descent.",
    footer = "  luxrig demo --out my-demo")
final class DemoCommand extends JobCommand {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The run's folder, with report.html and results.csv (default: luxrig-demo).")
  private Path out = Path.of("luxrig-demo");

  @Option(
      names = "--captures",
      paramLabel = "none|errors|all",
      description = "Which bursts to keep, for replay (default: none; all take about 400 MB).")
  private Captures captures = Captures.NONE;

  @Override
  void run(Job job) {
    Results results = Interruption.noted(out, () -> Demo.run(out, captures, job));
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
