package org.luxrig.cli;

import java.nio.file.Path;
import java.util.Objects;
import org.luxrig.channel.Medium;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.internal.measure.OpenRigCache;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.tune.RigTuning;
import org.luxrig.internal.tune.TunedRigFile;
import org.luxrig.report.FigureOptions;
import org.luxrig.report.Table;
import org.luxrig.rig.RigFile;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "tune",
    description =
        "Find the bias, amplitude and symbol rate that carry the most under an error rate.",
    footer = "  luxrig tune ook --rig virtual-harsh --ber 3.8e-3 --out tuned.toml")
final class TuneCommand extends JobCommand {
  private static final Flag<Double> BER = Flags.BER.orElse(FigureOptions.USUAL_FEC_LIMIT);
  private static final Flag<Double> MAX_RATE =
      Flag.rate("max-symbol-rate", "Try no faster rate (default: the rig's limit).")
          .orElse(Double.POSITIVE_INFINITY);
  private static final Flag<Path> OUT =
      Flag.path("out", "RIG.toml", "Where to write a copy of the rig's file with these settings.");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(Flags.SCHEME, Flags.RECEIVER, Flags.RIG, BER, MAX_RATE, OUT);
  }

  @Override
  void run(Arguments given, Job job) {
    Path out = given.has(OUT) ? checkedOutput(given, OUT) : null;
    SchemeSetup setup = SchemeSetup.open(given.get(Flags.SCHEME), given.orNull(Flags.RECEIVER));
    SchemeSetup.requireMedium(setup.scheme(), Medium.LIGHT);
    String rig = given.get(Flags.RIG);
    RigFile file = RigFile.load(rig);
    Objects.requireNonNull(file.prepare());
    RigTuning.Result tuned;
    try (OpenRigCache rigs = new OpenRigCache()) {
      tuned =
          new RigTuning(
                  rig,
                  file,
                  one -> rigs.get(rig, one, job.progress()),
                  setup,
                  given.get(BER),
                  given.get(MAX_RATE),
                  job)
              .run();
    }
    if (out != null) {
      TunedRigFile.write(rig, file, tuned.setting(), out);
    }
    print(
        new Json()
            .put("symbolRate", tuned.setting().symbolRateHz())
            .put("bias", tuned.setting().bias())
            .put("amplitude", tuned.setting().amplitude())
            .put("goodput", tuned.goodput())
            .put("bursts", tuned.bursts())
            .put("point", tuned.point().toJson())
            .put("file", out == null ? null : out.toString()),
        "Best: %s, found with %s bursts.\nOn %s fresh frames: goodput %s, bit error rate %s, under %s.\n%s"
            .formatted(
                tuned.setting(),
                Table.count(tuned.bursts()),
                Table.count(tuned.point().tally().frames()),
                Quantities.show(tuned.goodput(), "b/s"),
                Table.rate(tuned.point().tally().bitErrorRate()),
                Table.scientific(given.get(BER)),
                out == null ? "Add --out RIG.toml to keep these settings." : "Rig: " + out));
  }
}
