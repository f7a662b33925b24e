package org.luxrig.cli;

import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.lab.Play;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "play",
    description = "Play your own waveform on a rig, and save what the photodiode saw.",
    footer = "  luxrig play wave.csv --rig virtual-bench --out capture.csv")
final class PlayCommand extends JobCommand {
  @Parameters(
      paramLabel = "WAVEFORM",
      description =
          "Drive levels from 0 to 1, in CSV, MAT, .npy, WAV or SigMF. Other ranges are scaled to"
              + " that.")
  private Path waveform;

  @Option(
      names = "--series",
      paramLabel = "NAME",
      description = "The variable or column, by name or by number.")
  private @Nullable String series;

  @Option(
      names = "--rate",
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Values a second (default: from its time column, or the rig's symbol rate).")
  private @Nullable Double rateHz;

  @Mixin private FileOptions reading;

  @Mixin private RigOption rig;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "CAPTURE",
      description = "A .csv, .npy, .mat, .wav or .sigmf-meta file.")
  private Path out;

  @Override
  void run(Job job) {
    SeriesWriter writer = SeriesWriter.to(out);
    writer.checkDistinct(waveform);
    Series capture =
        Play.run(
            waveform,
            series,
            reading.options().withRate(rateHz),
            rig.name(),
            writer::checkRate,
            job);
    writer.write(capture);
    double sampleRateHz = Objects.requireNonNull(capture.sampleRateHz());
    print(
        new Json()
            .put("capture", out.toString())
            .put("samples", capture.values().length)
            .put("sampleRate", sampleRateHz),
        "Recorded %s samples at %s.\nCapture: %s"
            .formatted(
                Table.count(capture.values().length), Quantities.show(sampleRateHz, "S/s"), out));
  }
}
