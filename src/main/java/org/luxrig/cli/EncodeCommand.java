package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Encode;
import org.luxrig.link.Manifest;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import picocli.CommandLine.Command;

@Command(
    name = "encode",
    description = "Write a waveform for a generator that carries a file, or random frames.",
    footer = {
      "  luxrig encode ook:line=4b6b --in note.txt --symbol-rate 1M --out wave.csv",
      "  luxrig encode vlcnet-factory-d6 --frames 5000 --symbol-rate 1M --out wave.mat"
    })
final class EncodeCommand extends JobCommand {
  private static final Flag<Path> FILE = Flag.path("in", "FILE", "The file to carry.");
  private static final Flag<Integer> FRAMES =
      Flag.integer(
          "frames",
          1,
          WaveformOutput.MOST,
          "Instead of a file, this many random frames, for measure and adapt.");
  private static final Flag<Double> RATE =
      Flags.SYMBOL_RATE.withHelp("Chips a second.").as(Flag.Usage.REQUIRED);
  private static final Flag<Integer> GUARD =
      Flag.integer(
              "guard",
              0,
              Manifest.MAX_GUARD,
              "How many chips the channel's memory may last (default: 10).")
          .orElse(Encode.DEFAULT_GUARD);

  @Override
  FlagGroup flags() {
    return FlagGroup.of(Flags.SCHEME, FILE, FRAMES, RATE, GUARD, WaveformOutput.FLAGS);
  }

  @Override
  void run(Arguments given, Job job) {
    String name = given.get(Flags.SCHEME);
    Path file = given.orNull(FILE);
    if (given.has(FILE) == given.has(FRAMES)) {
      throw new InputException("encode needs one thing to carry: give --in FILE, or --frames N");
    }
    WaveformOutput output = WaveformOutput.of(given, 4);
    Scheme scheme = Schemes.open(name);
    Series series;
    if (file == null) {
      series =
          Encode.randomFrames(given.get(FRAMES), scheme, given.get(GUARD), output.shaping(), job);
    } else {

      series = Encode.file(file, scheme, given.get(GUARD), output.shaping(), job.progress());
    }
    String next =
        file == null
            ? "luxrig measure %s --in CAPTURE --symbol-rate %s"
            : "luxrig decode %s --in CAPTURE --symbol-rate %s --out FILE";
    output.write(this, series, next.formatted(name, Quantities.digits(given.get(RATE), 12)));
  }
}
