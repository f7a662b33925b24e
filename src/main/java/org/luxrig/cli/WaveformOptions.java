package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.lab.Encode;
import org.luxrig.report.Table;
import picocli.CommandLine.Option;

/** What the commands that write a waveform share. */
final class WaveformOptions {
  @Option(
      names = "--samples-per-symbol",
      order = 11,
      paramLabel = "N",
      description = "How many samples each chip is held for (default: 4; for probe, 1).")
  private @Nullable Integer samplesPerChip;

  @Option(
      names = "--predistort",
      order = 12,
      paramLabel = "FILE.json",
      description = "Drive the LED through the inverse of this calibration's curve.")
  private @Nullable Path predistort;

  @Option(
      names = "--out",
      order = 40,
      required = true,
      paramLabel = "WAVEFORM",
      description = "A .csv, .npy, .mat, .wav or .sigmf-meta file.")
  private Path out;

  Path out() {
    return out;
  }

  Encode.Shaping shaping(@Nullable Double symbolRateHz, int usualSamples) {
    return new Encode.Shaping(
        symbolRateHz, samplesPerChip == null ? usualSamples : samplesPerChip, predistort);
  }

  /** Prints what was written, and the command that reads a capture of it. */
  void report(LuxrigCommand command, Series waveform, Encode.Shaping shaping, String next) {
    int samples = waveform.values().length;
    Double rateHz = waveform.sampleRateHz();
    command.print(
        new Json()
            .put("waveform", out.toString())
            .put("samples", samples)
            .put("chips", samples / shaping.samplesPerChip())
            .put("samplesPerSymbol", shaping.samplesPerChip())
            .put("sampleRate", rateHz)
            .put("symbolRate", shaping.symbolRateHz())
            .put("duration", rateHz == null ? null : samples / rateHz),
        "%s samples, %s a chip%s.\nPlay it in a loop, and record two periods at 2 samples a chip or more. Then:\n  %s\nWaveform: %s"
            .formatted(
                Table.count(samples),
                shaping.samplesPerChip(),
                rateHz == null
                    ? ""
                    : ": "
                        + Quantities.show(samples / rateHz, "s")
                        + " at "
                        + Quantities.show(rateHz, "S/s"),
                next,
                out));
  }
}
