package org.luxrig.cli;

import org.luxrig.Progress;
import org.luxrig.format.Quantities;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Encode;
import picocli.CommandLine.Command;

@Command(
    name = "probe",
    description = "Write a waveform for a generator, from whose capture a channel can be fitted.",
    footer = {
      "  luxrig probe --symbol-rate 1M --out probe.csv",
      "  luxrig calibrate --rx scope.csv --symbol-rate 1M --out room.json"
    })
final class ProbeCommand extends LuxrigCommand {
  private static final Flag<Double> RATE =
      Flags.SYMBOL_RATE.withHelp("Chips a second, for the file's time base (default: none).");
  private static final Flag<Integer> CHIPS =
      Flag.integer(
              "chips", 1, WaveformOutput.MOST, "The most chips, from 8192 up (default: 16384).")
          .orElse(1 << 14);

  @Override
  FlagGroup flags() {
    return FlagGroup.of(RATE, CHIPS, WaveformOutput.FLAGS);
  }

  @Override
  void run(Arguments given, Progress progress) {
    WaveformOutput output = WaveformOutput.of(given, 1);
    Double symbolRateHz = given.orNull(RATE);
    output.write(
        this,
        Encode.probe(given.get(CHIPS), output.shaping(), progress),
        "luxrig calibrate --rx CAPTURE --symbol-rate "
            + (symbolRateHz == null ? "HZ" : Quantities.digits(symbolRateHz, 12))
            + " --out room.json");
  }
}
