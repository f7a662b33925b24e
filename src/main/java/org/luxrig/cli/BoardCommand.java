package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.virtual.BoardServer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "board",
    description = "Serve a virtual rig on a pseudo-terminal, as if it were a board, until stopped.",
    footer = {
      "  luxrig board --rig virtual --link /tmp/board &",
      "  luxrig measure ook --rig serial:/tmp/board"
    })
final class BoardCommand extends LuxrigCommand {
  @Option(
      names = "--rig",
      paramLabel = "RIG",
      description = "A virtual rig's file, or the name of one in rigs/ (default: virtual).")
  private String rig = "virtual";

  @Option(
      names = "--link",
      required = true,
      paramLabel = "PATH",
      description = "Where to put a symbolic link to the pseudo-terminal.")
  private Path link;

  @Override
  void run(Progress progress) {
    try (BoardServer server = BoardServer.start(RigFile.load(rig), link)) {
      Runtime.getRuntime().addShutdownHook(new Thread(server::close));
      print(
          new Json().put("link", link.toString()).put("device", server.device()),
          "Serving " + rig + ". Use it with --rig serial:" + link + ", and stop it with Ctrl-C.");
      server.await();
    }
  }
}
