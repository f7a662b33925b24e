package org.luxrig.cli;

import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.lab.Encode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "probe",
    description = "Write a waveform for a generator, from whose capture a channel can be fitted.",
    footer = {
      "  luxrig probe --symbol-rate 1M --out probe.csv",
      "  luxrig calibrate --rx scope.csv --symbol-rate 1M --out room.json"
    })
final class ProbeCommand extends LuxrigCommand {
  @Option(
      names = "--symbol-rate",
      order = 10,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Chips a second, for the file's time base (default: none).")
  private @Nullable Double symbolRateHz;

  @Option(
      names = "--chips",
      order = 20,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "The most chips, from 8192 up (default: 16384).")
  private long chips = 1 << 14;

  @Mixin private WaveformOptions waveform;

  @Override
  void run(Progress progress) {
    SeriesWriter writer = SeriesWriter.to(waveform.out());
    Encode.Shaping shaping = waveform.shaping(symbolRateHz, 1);
    writer.checkRate(symbolRateHz == null ? null : symbolRateHz * shaping.samplesPerChip());
    Series probe = Encode.probe(chips, shaping, progress);
    writer.write(probe);
    waveform.report(
        this,
        probe,
        shaping,
        "luxrig calibrate --rx CAPTURE --symbol-rate "
            + (symbolRateHz == null ? "HZ" : Quantities.digits(symbolRateHz, 12))
            + " --out room.json");
  }
}
