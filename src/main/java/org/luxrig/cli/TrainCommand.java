package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.luxrig.lab.Train;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.ModelFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "train",
    description = "Train a scheme's codewords and receiver for a channel.",
    footer =
        "  luxrig train vlcnet:k=12,n=20,l=5,c=2,lambda=0.6 --channel factory-d6 --out my.model")
final class TrainCommand extends JobCommand {
  @Parameters(
      paramLabel = "SCHEME",
      description =
          "A spec, such as vlcnet:k=12,n=20,l=5,c=2,lambda=0.6 or csnet:line=4b6b,net=cnn. Add"
              + " guard=none for frames back to back.")
  private String scheme;

  @Option(
      names = "--channel",
      order = 10,
      required = true,
      paramLabel = "CHANNEL",
      description = CHANNEL)
  private String channel;

  @Mixin private ChannelOptions channelOptions;

  @Option(
      names = "--recipe",
      order = 20,
      paramLabel = "fast|paper",
      description =
          "fast (default) takes about a minute. paper trains as the scheme's paper does, and may"
              + " take hours.")
  private Train.Recipe recipe = Train.Recipe.FAST;

  @Option(
      names = "--ebn0",
      order = 21,
      paramLabel = "LIST",
      description = "Training Eb/N0 in dB, or several to choose among (default: the recipe's own).")
  private @Nullable String ebN0Db;

  @Option(
      names = "--frames",
      order = 22,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Frames to train on, at each Eb/N0 (default: the recipe's own).")
  private long frames;

  @Option(
      names = "--out",
      order = 40,
      required = true,
      paramLabel = "MODEL",
      description = "Where to write the model.")
  private Path out;

  @Override
  void run(Job job) {
    Storage.checkWritable(out);
    long began = System.nanoTime();
    Train trained =
        Train.run(
            scheme,
            channelOptions.spec(channel),
            recipe,
            Converters.list("--ebn0", ebN0Db),
            frames,
            job);
    ModelFile.write(trained.model(), out);
    double seconds = secondsSince(began);
    print(
        new Json()
            .put("model", out.toString())
            .put("scheme", trained.model().spec())
            .put("frames", trained.frames())
            .put("seconds", seconds)
            .put("framesPerSecond", trained.framesPerSecond())
            .put("ebn0", trained.ebN0Db()),
        "Trained %s in %s s, on %s frames at %s dB.\nModel: %s"
            .formatted(
                trained.model().spec(),
                Quantities.digits(seconds, 3),
                Table.count(trained.frames()),
                Quantities.digits(trained.ebN0Db(), 3),
                out));
  }
}
