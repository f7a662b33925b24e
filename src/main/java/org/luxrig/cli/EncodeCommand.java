package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.lab.Encode;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "encode",
    description = "Write a waveform for a generator that carries a file, or random frames.",
    footer = {
      "  luxrig encode ook:line=4b6b --in note.txt --symbol-rate 1M --out wave.csv",
      "  luxrig encode vlcnet-factory-d6 --frames 5000 --symbol-rate 1M --out wave.mat"
    })
final class EncodeCommand extends JobCommand {
  @Parameters(paramLabel = "SCHEME", description = SCHEME)
  private String name;

  @Option(names = "--in", order = 1, paramLabel = "FILE", description = "The file to carry.")
  private @Nullable Path file;

  @Option(
      names = "--frames",
      order = 2,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Instead of a file, this many random frames, for measure and adapt.")
  private long frames;

  @Option(
      names = "--symbol-rate",
      order = 10,
      required = true,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Chips a second.")
  private Double symbolRateHz;

  @Option(
      names = "--guard",
      order = 20,
      paramLabel = "CHIPS",
      description = "How long the channel's memory may be (default: 10).")
  private int guard = Encode.DEFAULT_GUARD;

  @Mixin private WaveformOptions waveform;

  @Override
  void run(Job job) {
    if ((file == null) == (frames == 0)) {
      throw new InputException("encode needs one thing to carry: give --in FILE, or --frames N");
    }
    SeriesWriter writer = SeriesWriter.to(waveform.out());
    Scheme scheme = Schemes.open(name);
    Encode.Shaping shaping = waveform.shaping(symbolRateHz, 4);
    writer.checkRate(symbolRateHz * shaping.samplesPerChip());
    Series series;
    if (file == null) {
      series = Encode.randomFrames(frames, scheme, guard, shaping, job);
    } else {
      writer.checkDistinct(file);
      series = Encode.file(file, scheme, guard, shaping, job.progress());
    }
    writer.write(series);
    waveform.report(
        this,
        series,
        shaping,
        "luxrig %s %s --in CAPTURE --symbol-rate %s%s"
            .formatted(
                file == null ? "measure" : "decode",
                name,
                Quantities.digits(symbolRateHz, 12),
                file == null ? "" : " --out FILE"));
  }
}
