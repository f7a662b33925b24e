package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Encode;
import org.luxrig.report.Table;

/** The flags and the output that {@code probe} and {@code encode} share. */
record WaveformOutput(Path out, Encode.Shaping shaping, SeriesWriter writer) {
  /** No waveform has more samples than this, so neither can it have more chips or frames. */
  static final int MOST = 200_000_000;

  private static final Flag<Integer> SAMPLES =
      Flag.integer(
          "samples-per-symbol",
          1,
          MOST,
          "How many samples each chip is held for (default: 4; for probe, 1).");
  private static final Flag<Path> PREDISTORT =
      Flag.path(
          "predistort",
          "FILE.json",
          "Drive the LED through the inverse of this calibration's curve.");
  private static final Flag<Path> OUT =
      Flags.output("WAVEFORM", "A .csv, .npy, .mat, .wav or .sigmf-meta file.");
  static final FlagGroup FLAGS = FlagGroup.of(SAMPLES, PREDISTORT, OUT);

  /** Reads the flags, and checks that the file's format can hold the sample rate. */
  static WaveformOutput of(Arguments given, int usualSamples) {
    Double rateHz = given.orNull(Flags.SYMBOL_RATE);
    int samples = given.get(SAMPLES.orElse(usualSamples));
    SeriesWriter writer = SeriesWriter.to(given.get(OUT));
    writer.checkRate(rateHz == null ? null : rateHz * samples);
    return new WaveformOutput(
        given.get(OUT), new Encode.Shaping(rateHz, samples, given.orNull(PREDISTORT)), writer);
  }

  /** Writes the waveform, and prints the command that reads a capture of it. */
  void write(LuxrigCommand command, Series waveform, String next) {
    writer.write(waveform);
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
