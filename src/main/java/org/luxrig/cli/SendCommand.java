package org.luxrig.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Send;
import org.luxrig.lab.Setup;
import org.luxrig.link.LinkEvent;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "send",
    description =
        "Carry a file across the light, in packets that are sent again until they arrive.",
    footer = "  luxrig send README.md --scheme vlcnet-factory-d6 --rig virtual --out copy.md")
final class SendCommand extends JobCommand {
  private static final Flag<Path> FILE =
      Flag.path("file", "FILE", "A file of any size.").as(Flag.Usage.POSITIONAL);
  private static final Flag<String> SCHEME =
      Flag.text(
          "scheme",
          "SCHEME",
          Flags.SCHEME.help()
              + " Default: on-off keying, at the code rate that suits the link at each moment.");
  private static final Flag<Path> OUT =
      Flag.path(
          "out",
          "FILE",
          "Where to write what arrives. Without it, that is only compared with the file.");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(FILE, SCHEME, Flags.RECEIVER, Flags.RIG, Flags.CURVE, Flags.TRACK, OUT);
  }

  @Override
  void run(Arguments given, Job job) {
    Path out = given.orNull(OUT);
    long began = System.nanoTime();
    List<String> names = given.has(SCHEME) ? List.of(given.get(SCHEME)) : Send.USUAL_SCHEMES;
    List<Setup> setups =
        names.stream()
            .map(
                name ->
                    Setup.open(name, given.orNull(Flags.RECEIVER)).withTracking(given.tracking()))
            .toList();
    Send sent =
        Send.run(given.get(FILE), setups, given.rig(), out == null ? scratchFile() : out, job);
    double seconds = secondsSince(began);
    print(
        new Json()
            .put("file", out == null ? null : out.toString())
            .put("bytes", sent.bytes())
            .put("packets", sent.packets())
            .put("retransmissions", sent.retransmissions())
            .put("lostBursts", sent.lostBursts())
            .put("goodput", sent.goodput())
            .put("airSeconds", sent.airSeconds())
            .put("seconds", seconds)
            .put("sha256", sent.sha256())
            .put(
                "schemes",
                sent.bursts().entrySet().stream()
                    .map(
                        used ->
                            new Json().put("scheme", used.getKey()).put("bursts", used.getValue()))
                    .toList())
            .put("events", sent.events().stream().map(LinkEvent::toJson).toList()),
        "%s bytes arrived intact, in %s packets of which %s failed.\nGoodput: %s on the air; %s s in all.\n%s%s"
            .formatted(
                Table.count(sent.bytes()),
                Table.count(sent.packets()),
                Table.count(sent.retransmissions()),
                Quantities.show(sent.goodput(), "b/s"),
                Quantities.digits(seconds, 3),
                sent.bursts().entrySet().stream()
                    .map(
                        used ->
                            "Bursts with "
                                + used.getKey()
                                + ": "
                                + Table.count(used.getValue())
                                + "\n")
                    .collect(Collectors.joining()),
                out == null ? "Add --out FILE to keep the copy." : "File: " + out));
  }

  private static Path scratchFile() {
    try {
      Path file = Files.createTempFile("luxrig-received", null);
      file.toFile().deleteOnExit();
      return file;
    } catch (IOException e) {
      throw new InputException("the folder for temporary files cannot be written; give --out", e);
    }
  }
}
