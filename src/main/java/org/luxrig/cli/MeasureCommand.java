package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.luxrig.NoSignalException;
import org.luxrig.format.Json;
import org.luxrig.lab.CurveUse;
import org.luxrig.lab.Measure;
import org.luxrig.lab.MeasureRecorded;
import org.luxrig.lab.RigSpec;
import org.luxrig.lab.Setup;
import org.luxrig.report.Report;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "measure",
    description =
        "Count a scheme's errors over a rig or in a recording, beside the predicted and the best"
            + " possible rate.",
    footer = {
      "  luxrig measure ook:line=4b6b --rig virtual --amplitude 0.6,0.8,1 --out sweep",
      "  luxrig measure ook:line=4b6b --in scope.csv --symbol-rate 1M"
    })
final class MeasureCommand extends JobCommand {
  @Mixin private CountOptions count;

  @Mixin private RigOption rig;
  @Mixin private CaptureOptions capture;
  @Mixin private TxOptions tx;
  @Mixin private CurveOptions curve;

  @Option(
      names = "--symbol-rate",
      order = 5,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Chips a second, for a capture of a waveform from 'luxrig encode'.")
  private @Nullable Double symbolRateHz;

  @Option(names = "--sent", order = 5, paramLabel = "FILE", description = SENT)
  private @Nullable Path sent;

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
    Report report = measure(setup, job);
    String source = capture.given() ? capture.recording().file().toString() : rig.name();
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
        "%s, receiver %s, %s\n\n%s%s"
            .formatted(
                setup.scheme().spec(),
                setup.receiver(),
                (capture.given() ? "in " : "over ") + source,
                report.toText(),
                page.map(path -> "\nReport: " + path).orElse("")));
    if (!arrived) {
      throw new NoSignalException(source + ": no burst found: every one was lost");
    }
  }

  private Report measure(Setup setup, Job job) {
    if (!capture.given()) {
      refuse(
          "describes a recording; add --in",
          "--series",
          "--rate",
          "--symbol-rate",
          "--sent",
          "--tx",
          "--tx-series",
          "--tx-rate");
      return Measure.run(
          setup,
          new RigSpec(rig.name(), curve.use()),
          Converters.list("--amplitude", amplitudes),
          count.minErrors(),
          maxFrames,
          job);
    }
    refuse(
        "cannot stand beside --in, since all of a recording is counted as it is",
        "--rig",
        "--amplitude",
        "--min-errors",
        "--max-frames",
        "--predistort");
    if (tx.given()) {
      refuse(
          "is for waveforms from 'luxrig encode', which need no --tx; give one or the other",
          "--symbol-rate",
          "--sent");
      return MeasureRecorded.pair(
          setup,
          tx.beside(capture.recording()),
          capture.recording(),
          curve.use() == CurveUse.IGNORE,
          job);
    }
    refuse("describes what was sent; add --tx", "--tx-series", "--tx-rate");
    return MeasureRecorded.capture(
        setup, CaptureOptions.spec(capture.recording(), symbolRateHz, curve.use(), sent), job);
  }
}
