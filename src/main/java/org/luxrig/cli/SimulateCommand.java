package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.lab.Experiment;
import org.luxrig.lab.Results;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = "Count a scheme's errors on a simulated channel.",
    footer = "  luxrig simulate vlcnet-factory-d6 --channel factory-d6 --ebn0 8:2:12")
@SuppressWarnings("unused") // Its flags reach the experiment as they were typed.
final class SimulateCommand extends JobCommand {
  @Mixin private CountOptions count;

  @Option(
      names = "--channel",
      order = 10,
      required = true,
      paramLabel = "CHANNEL",
      description = CHANNEL)
  private String channel;

  @Mixin private ChannelOptions channelOptions;

  @Option(
      names = "--ebn0",
      order = 20,
      paramLabel = "LIST",
      description = "Eb/N0 in dB, as 8,10,12 or 0:2:14 (default: a calibration's own, or 0:2:14).")
  private @Nullable String ebN0Db;

  @Option(
      names = "--max-frames",
      order = 31,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Stop a point after this many frames (default: 1M).")
  private long maxFrames = 1_000_000;

  @Option(names = "--out", order = 40, paramLabel = "DIR", description = OUT)
  private @Nullable Path out;

  @Override
  void run(Job job) {
    Results results =
        Interruption.noted(out, () -> Experiment.command("simulate", asStep(), out, job));
    print(results, results.subject() + ", on " + channel, out);
  }
}
