package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.lab.RigSpec;
import org.luxrig.lab.Send;
import org.luxrig.lab.Setup;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "send",
    description =
        "Carry a file across the light, in packets that are sent again until they arrive.",
    footer = "  luxrig send README.md --scheme vlcnet-factory-d6 --rig virtual --out copy.md")
final class SendCommand extends JobCommand {
  @Parameters(paramLabel = "FILE", description = "A file of any size.")
  private Path file;

  @Option(
      names = "--scheme",
      paramLabel = "SCHEME",
      description = SCHEME + " Default: ook:line=4b6b,k=96.")
  private String scheme = "ook:line=4b6b,k=96";

  @Option(
      names = "--receiver",
      paramLabel = "NAME",
      description = "One of the scheme's receivers (default: the best one for the link).")
  private @Nullable String receiver;

  @Mixin private RigOption rig;
  @Mixin private CurveOptions curve;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE",
      description = "Where to write what arrives.")
  private Path out;

  @Override
  void run(Job job) {
    long began = System.nanoTime();
    Send sent =
        Send.run(
            file, Setup.open(scheme, receiver), new RigSpec(rig.name(), curve.use()), out, job);
    double seconds = secondsSince(began);
    print(
        new Json()
            .put("file", out.toString())
            .put("bytes", sent.bytes())
            .put("packets", sent.packets())
            .put("retransmissions", sent.retransmissions())
            .put("lostBursts", sent.lostBursts())
            .put("goodput", sent.goodput())
            .put("airSeconds", sent.airSeconds())
            .put("seconds", seconds)
            .put("sha256", sent.sha256()),
        "%s bytes arrived intact, in %s packets of which %s failed.\nGoodput: %s on the air; %s s in all.\nFile: %s"
            .formatted(
                Table.count(sent.bytes()),
                Table.count(sent.packets()),
                Table.count(sent.retransmissions()),
                Quantities.show(sent.goodput(), "b/s"),
                Quantities.digits(seconds, 3),
                out));
  }
}
