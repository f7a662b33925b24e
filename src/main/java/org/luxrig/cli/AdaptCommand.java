package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.luxrig.lab.Adapt;
import org.luxrig.lab.RigSpec;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.ModelFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "adapt",
    description = "Adapt a model's receiver to a new room. The transmitter never changes.",
    footer = {
      "  luxrig adapt vlcnet-factory-d6 --rig virtual-d1 --out moved.model",
      "  luxrig adapt vlcnet-factory-d6 --in scope.csv --symbol-rate 1M --out moved.model",
      "  luxrig adapt vlcnet-factory-d6 --channel factory-d1 --ebn0 12 --method mmse --out"
          + " moved.model"
    })
final class AdaptCommand extends JobCommand {
  @Parameters(
      paramLabel = "MODEL",
      description = "A model file, or a shipped model such as vlcnet-factory-d6.")
  private String model;

  @Option(names = "--rig", order = 1, paramLabel = "RIG", description = RIG)
  private @Nullable String rig;

  @Option(
      names = "--channel",
      order = 10,
      paramLabel = "CHANNEL",
      description = "Instead of a rig, a channel of which only samples are seen: " + CHANNEL)
  private @Nullable String channel;

  @Option(
      names = "--run",
      order = 1,
      paramLabel = "DIR",
      description = "Instead of a rig, the captures that a run has kept.")
  private @Nullable Path folder;

  @Option(
      names = "--point",
      order = 1,
      paramLabel = "N",
      converter = Converters.Count.class,
      description =
          "Which point of that run, from 1 (default: the last that has this model's codewords).")
  private long point;

  @Mixin private CaptureOptions capture;

  @Option(names = "--sent", order = 5, paramLabel = "FILE", description = SENT)
  private @Nullable Path sent;

  @Mixin private ChannelOptions channelOptions;

  @Option(names = "--ebn0", order = 13, paramLabel = "DB", description = "The channel's Eb/N0.")
  private @Nullable Double ebN0Db;

  @Option(
      names = "--method",
      order = 20,
      paramLabel = "mmse|transfer|both|descent",
      description =
          "A filter before the network, more training of it (default), or both. descent is both,"
              + " with nothing solved in closed form.")
  private Method method = Method.TRANSFER;

  @Option(
      names = "--frames",
      order = 21,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Frames to send, of which a fifth is held out (default: 2000).")
  private long frames = Adapt.DEFAULT_FRAMES;

  @Option(
      names = "--out",
      order = 40,
      required = true,
      paramLabel = "MODEL",
      description = "Where to write the adapted model.")
  private Path out;

  @Override
  void run(Job job) {
    Storage.checkWritable(out);
    long began = System.nanoTime();
    Adaptation result = adapt(job);
    ModelFile.write(result.model(), out);
    double seconds = secondsSince(began);
    print(
        new Json()
            .put("model", out.toString())
            .put("method", method.toString())
            .put("frames", result.frames())
            .put("descentFrames", result.descentFrames())
            .put("heldOutFrames", result.heldOutFrames())
            .put("errorsBefore", result.errorsBefore())
            .put("errorsAfter", result.errorsAfter())
            .put("keptOld", result.keptOld())
            .put(
                "steps",
                result.steps().stream()
                    .map(
                        step ->
                            new Json()
                                .put("name", step.name())
                                .put("heldOutErrors", step.heldOutErrors())
                                .putInterval("simulatedFer", step.simulatedFer()))
                    .toList())
            .put("seconds", seconds),
        "Adapted by %s in %s s, from %s frames.\nErrors in %s held-out frames: %s before, %s after.%s\n\n%s\n\n%sModel: %s"
            .formatted(
                method,
                Quantities.digits(seconds, 3),
                Table.count(result.frames()),
                Table.count(result.heldOutFrames()),
                result.errorsBefore(),
                result.errorsAfter(),
                result.keptOld() ? " The old receiver is kept." : "",
                Table.of(result),
                method == Method.MMSE || result.keptOld()
                    ? ""
                    : result.descentFrames() == 0
                        ? "Gradient descent found nothing better, so none of it is kept.\n"
                        : "Gradient descent is kept, from "
                            + Table.count(result.descentFrames())
                            + " captured and simulated frames.\n",
                out));
  }

  private Adaptation adapt(Job job) {
    if (folder != null) {
      refuse(
          "cannot stand beside --run, whose captures are adapted to as they were recorded",
          "--rig",
          "--channel",
          "--ebn0",
          "--zeta",
          "--symbol-rate",
          "--predistort",
          "--in",
          "--series",
          "--rate",
          "--sent");
      return Adapt.toRun(
          model, folder, Converters.clamp(point), method, Converters.clamp(frames), job);
    }
    refuse("chooses among a run's points; add --run", "--point");
    if (capture.given()) {
      refuse(
          "cannot stand beside --in, since a capture is adapted to as it was recorded",
          "--rig",
          "--channel",
          "--ebn0",
          "--zeta",
          "--frames");
      Storage.checkDistinct(out, capture.recording().file());
      return Adapt.toCapture(
          model,
          CaptureOptions.spec(
              capture.recording(), channelOptions.symbolRateHz(), channelOptions.curve(), sent),
          method,
          job);
    }
    refuse("describes a capture; add --in", "--series", "--rate", "--sent");
    if (rig != null) {
      refuse(
          "describes a simulated channel, so it cannot stand beside --rig",
          "--channel",
          "--ebn0",
          "--zeta",
          "--symbol-rate");
      return Adapt.toRig(
          model, new RigSpec(rig, channelOptions.curve()), method, Converters.clamp(frames), job);
    }
    if (channel == null || ebN0Db == null) {
      throw new InputException(
          "adapt needs a room to adapt to: give --rig, --run, a capture with --in, or --channel"
              + " with --ebn0");
    }
    return Adapt.toChannel(
        model, channelOptions.spec(channel), ebN0Db, method, Converters.clamp(frames), job);
  }
}
