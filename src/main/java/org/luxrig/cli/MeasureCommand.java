package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.luxrig.NoSignalException;
import org.luxrig.format.Json;
import org.luxrig.lab.Measure;
import org.luxrig.lab.Setup;
import org.luxrig.report.Report;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "measure",
    description =
        "Count a scheme's errors over a rig, beside the predicted and the best possible rate.",
    footer = "  luxrig measure ook:line=4b6b --rig virtual --amplitude 0.6,0.8,1 --out sweep")
final class MeasureCommand extends JobCommand {
  @Mixin private CountOptions count;

  @Mixin private RigOption rig;

  @Option(
      names = "--amplitude",
      order = 20,
      paramLabel = "LIST",
      description = "Parts of full drive, as 0.5,1 or 0.2:0.2:1 (default: the rig's).")
  private @Nullable String amplitudes;

  @Option(
      names = "--max-frames",
      order = 31,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Stop a point after this many frames (default: 1M, or a minute of frames).")
  private long maxFrames;

  @Option(
      names = "--out",
      order = 40,
      paramLabel = "DIR",
      description = "Where to write report.html and results.csv.")
  private @Nullable Path out;

  @Override
  void run(Job job) {
    Optional<ReportFolder> folder = Optional.ofNullable(out).map(ReportFolder::new);
    Setup setup = count.setup();
    Report report =
        Measure.run(
            setup,
            rig.name(),
            Converters.list("--amplitude", amplitudes),
            count.minErrors(),
            maxFrames,
            job);
    List<Json> points = report.rows().stream().map(row -> row.point().toJson()).toList();
    boolean arrived =
        report.rows().stream()
            .map(row -> row.point().tally())
            .anyMatch(tally -> tally.lostBursts() < tally.bursts());
    Optional<Path> page =
        folder
            .filter(unused -> arrived)
            .map(target -> target.write(report, points, job.progress()));
    print(
        new Json()
            .put("points", points)
            .put("report", page.map(path -> path.toAbsolutePath().toString()).orElse(null)),
        "%s, receiver %s, over %s\n\n%s\n\n%s%s"
            .formatted(
                setup.scheme().spec(),
                setup.receiver(),
                rig.name(),
                report.table(),
                Table.KEY,
                page.map(path -> "\nReport: " + path).orElse("")));
    if (!arrived) {
      throw new NoSignalException(rig.name() + ": no burst found: every one was lost");
    }
  }
}
