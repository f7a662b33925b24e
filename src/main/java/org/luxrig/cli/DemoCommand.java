package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import org.luxrig.format.Json;
import org.luxrig.lab.Demo;
import org.luxrig.report.Report;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description =
        "Run the whole loop on the virtual rig: calibrate, measure, move to a new room, adapt,"
            + " measure again.",
    footer = "  luxrig demo --out my-demo")
final class DemoCommand extends JobCommand {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where to write report.html and results.csv (default: luxrig-demo).")
  private Path out = Path.of("luxrig-demo");

  @Override
  void run(Job job) {
    ReportFolder folder = new ReportFolder(out);
    Report report = Demo.run(job);
    List<Json> stages =
        report.rows().stream()
            .map(row -> new Json().put("name", row.label()).putAll(row.point().toJson()))
            .toList();
    Path page = folder.write(report, stages, job.progress());
    print(
        new Json().put("report", page.toAbsolutePath().toString()).put("stages", stages),
        report.table().brief()
            + "\n\n"
            + Table.KEY
            + "\n"
            + report.summary().get(1)
            + "\nReport: "
            + page);
  }
}
