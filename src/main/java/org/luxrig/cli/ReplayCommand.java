package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Replay;
import org.luxrig.lab.Results;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "replay",
    description = "Decode a run's captures again, with another receiver or model.",
    footer = {
      "  luxrig replay sweep --receiver ml",
      "  luxrig replay sweep --model moved.model --out replayed"
    })
final class ReplayCommand extends JobCommand {
  private static final Flag<Path> FOLDER =
      Flag.path("run", "DIR", "A run that kept its captures.").as(Flag.Usage.POSITIONAL);
  private static final Flag<String> RECEIVER =
      Flags.RECEIVER.withHelp("Default: that of the live run.");
  private static final Flag<String> MODEL =
      Flag.text(
          "model", "MODEL", "A model with the same transmitter, such as one that was adapted.");
  private static final Flag<Flags.Switch> TRACK =
      Flags.TRACK.withHelp("Whether to follow a link that changes (default: as the live run did).");
  private static final Flag<Path> OUT =
      Flag.path("out", "DIR", "Where to keep the results, as a run of their own.");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(FOLDER, RECEIVER, MODEL, TRACK, OUT);
  }

  @Override
  void run(Arguments given, Job job) {
    Path folder = given.get(FOLDER);
    Path out = given.orNull(OUT);
    Results results =
        Replay.run(
            folder,
            given.orNull(RECEIVER),
            given.orNull(MODEL),
            given.has(TRACK) ? given.tracking() : null,
            out,
            job);
    print(results, results.subject() + ", replayed from " + folder, out);
  }
}
