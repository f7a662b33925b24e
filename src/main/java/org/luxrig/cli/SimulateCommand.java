package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.lab.Setup;
import org.luxrig.lab.Simulate;
import org.luxrig.lab.Version;
import org.luxrig.report.Report;
import org.luxrig.report.Row;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = "Count a scheme's errors on a simulated channel.",
    footer = "  luxrig simulate vlcnet-factory-d6 --channel factory-d6 --ebn0 8:2:12")
final class SimulateCommand extends JobCommand {
  @Mixin private CountOptions count;

  @Option(
      names = "--channel",
      order = 10,
      required = true,
      paramLabel = "CHANNEL",
      description = CHANNEL)
  private String channel;

  @Mixin private ChannelOptions channelOptions;

  @Option(
      names = "--ebn0",
      order = 20,
      paramLabel = "LIST",
      description = "Eb/N0 in dB, as 8,10,12 or 0:2:14 (default: a calibration's own, or 0:2:14).")
  private @Nullable String ebN0Db;

  @Option(
      names = "--max-frames",
      order = 31,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Stop a point after this many frames (default: 1M).")
  private long maxFrames = 1_000_000;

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
    List<Point> points =
        Simulate.run(
            setup,
            channelOptions.spec(channel),
            Converters.list("--ebn0", ebN0Db),
            new StopRule(count.minErrors(), maxFrames),
            job);
    List<Point.Setting> settings =
        points.stream().map(point -> Objects.requireNonNull(point.setting())).toList();
    boolean several = settings.stream().map(Point.Setting::channel).distinct().count() > 1;
    List<Row> rows =
        IntStream.range(0, points.size())
            .mapToObj(
                i ->
                    new Row(
                        (several ? settings.get(i).channel() + "," : "") + settings.get(i).label(),
                        points.get(i)))
            .toList();
    String heading =
        "%s, receiver %s, on %s".formatted(setup.scheme().spec(), setup.receiver(), channel);
    Report report =
        new Report(
            "luxrig simulation",
            List.of(heading + ". Seed " + job.seed() + ", luxrig " + Version.current() + "."),
            settings.get(0).axis().equals(Point.Setting.EBN0) ? "Eb/N0" : "channel",
            rows,
            List.of());
    List<Json> table = points.stream().map(Point::toJson).toList();
    Optional<Path> page = folder.map(target -> target.write(report, table, job.progress()));
    print(
        new Json()
            .put("points", table)
            .put("report", page.map(path -> path.toAbsolutePath().toString()).orElse(null)),
        heading + "\n\n" + report.toText() + page.map(path -> "\nReport: " + path).orElse(""));
  }
}
