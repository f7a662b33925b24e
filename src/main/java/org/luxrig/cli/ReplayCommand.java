package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.lab.Replay;
import org.luxrig.lab.Results;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "replay",
    description = "Decode a run's captures again, with another receiver or model.",
    footer = {
      "  luxrig replay sweep --receiver ml",
      "  luxrig replay sweep --model moved.model --out replayed"
    })
final class ReplayCommand extends JobCommand {
  @Parameters(paramLabel = "DIR", description = "A run that kept its captures.")
  private Path folder;

  @Option(names = "--receiver", paramLabel = "NAME", description = "Default: that of the live run.")
  private @Nullable String receiver;

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description = "A model with the same transmitter, such as one that was adapted.")
  private @Nullable String model;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where to keep the results, as a run of their own.")
  private @Nullable Path out;

  @Override
  void run(Job job) {
    Results results = Replay.run(folder, receiver, model, out, job);
    print(results, results.subject() + ", replayed from " + folder, out);
  }
}
