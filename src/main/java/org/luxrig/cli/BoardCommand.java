package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.virtual.BoardServer;
import picocli.CommandLine.Command;

@Command(
    name = "board",
    description = "Serve a virtual rig on a pseudo-terminal, as if it were a board, until stopped.",
    footer = {
      "  luxrig board --rig virtual --link /tmp/board &",
      "  luxrig measure ook --rig serial:/tmp/board"
    })
final class BoardCommand extends LuxrigCommand {
  private static final Flag<String> RIG =
      Flags.RIG.withHelp("A virtual rig's file, or the name of one in rigs/ (default: virtual).");
  private static final Flag<Path> LINK =
      Flag.path("link", "PATH", "Where to put a symbolic link to the pseudo-terminal.")
          .as(Flag.Usage.REQUIRED);

  @Override
  FlagGroup flags() {
    return FlagGroup.of(RIG, LINK);
  }

  @Override
  void run(Arguments given, Progress progress) {
    String rig = given.get(RIG);
    Path link = given.get(LINK);
    try (BoardServer server = BoardServer.start(RigFile.load(rig), link)) {
      Runtime.getRuntime().addShutdownHook(new Thread(server::close));
      print(
          new Json().put("link", link.toString()).put("device", server.device()),
          "Serving " + rig + ". Use it with --rig serial:" + link + ", and stop it with Ctrl-C.");
      server.await();
    }
  }
}
