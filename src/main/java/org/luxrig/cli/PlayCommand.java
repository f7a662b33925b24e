package org.luxrig.cli;

import java.nio.file.Path;
import java.util.Objects;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.ReadOptions;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Play;
import org.luxrig.link.AlignedLink;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "play",
    description = "Play your own waveform on a rig, and save what the photodiode saw.",
    footer = "  luxrig play wave.csv --rig virtual-bench --out capture.csv")
final class PlayCommand extends JobCommand {
  private static final Flag<Path> WAVEFORM =
      Flag.path(
              "waveform",
              "WAVEFORM",
              "Drive levels from 0 to 1, in any file that inspect reads. Other ranges are scaled"
                  + " to that.")
          .as(Flag.Usage.POSITIONAL);
  private static final Flag<String> SERIES = Flags.IN.series().named("series");
  private static final Flag<Double> RATE =
      Flag.rate(
          "rate", "Values a second (default: from its time column, or the rig's symbol rate).");
  private static final Flag<Path> OUT =
      Flags.output("CAPTURE", "A .csv, .npy, .mat, .wav or .sigmf-meta file.");

  private static final Flag<Boolean> ALIGNED =
      Flag.toggle(
          "aligned", "Add pilots, and save only your levels' samples, on the transmitter's clock.");
  private static final Flag<Integer> PER_LEVEL =
      Flag.integer(
              "samples-per-symbol",
              1,
              AlignedLink.MOST_SAMPLES_PER_LEVEL,
              "With --aligned, how many samples to give for each level (default: 1).")
          .orElse(1);

  @Override
  FlagGroup flags() {
    return FlagGroup.of(WAVEFORM, SERIES, RATE, Flags.READING, Flags.RIG, ALIGNED, PER_LEVEL, OUT);
  }

  @Override
  void run(Arguments given, Job job) {
    Path waveform = given.get(WAVEFORM);
    Path out = given.get(OUT);
    ReadOptions reading = given.reading().withRate(given.orNull(RATE));
    SeriesWriter writer = SeriesWriter.to(out);

    if (!given.get(ALIGNED)) {
      given.refuse("needs --aligned", PER_LEVEL);
    }
    String series = given.orNull(SERIES);
    String rig = given.get(Flags.RIG);
    Series capture =
        given.get(ALIGNED)
            ? Play.aligned(
                waveform, series, reading, rig, given.get(PER_LEVEL), writer::checkRate, job)
            : Play.run(waveform, series, reading, rig, writer::checkRate, job);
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
