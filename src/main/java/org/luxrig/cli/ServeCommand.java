package org.luxrig.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.lab.Setup;
import org.luxrig.scheme.Job;
import org.luxrig.web.BenchServer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "serve",
    description = "Show a rig live in a browser: aim, calibrate, adapt and send a message.",
    footer = {
      "  luxrig serve",
      "  luxrig serve --rig pi-dac --scheme ook:line=4b6b --host 0.0.0.0"
    })
final class ServeCommand extends JobCommand {
  private static final String TOKEN = "LUXRIG_TOKEN";

  @Mixin private RigOption rig;

  @Option(
      names = "--scheme",
      paramLabel = "SCHEME",
      description =
          "The scheme to start with (default: vlcnet-factory-d6 on the rig virtual, or else"
              + " ook:line=4b6b).")
  private @Nullable String scheme;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "Default: 8642. With 0, any that is free.")
  private int port = 8642;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description =
          "Where to listen (default: 127.0.0.1). Anywhere but on loopback, the printed address has"
              + " a token, which "
              + TOKEN
              + " can set.")
  private String host = "127.0.0.1";

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      description = "Another name under which browsers may reach this machine.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--runs",
      paramLabel = "DIR",
      description = "The folder whose runs and models the page lists (default: this one).")
  private Path runs = Path.of(".");

  @Override
  void run(Job job) {
    if (port < 0 || port > 0xFFFF) {
      throw new InputException("--port is " + port + "; give a number from 0 to 65535");
    }
    Setup setup =
        Setup.open(
            scheme != null
                ? scheme
                : rig.name().equals("virtual") ? "vlcnet-factory-d6" : "ook:line=4b6b",
            null);
    try (BenchServer server =
        new BenchServer(
            rig.name(),
            setup,
            new BenchServer.Options(host, port, names, System.getenv(TOKEN), runs),
            job)) {
      Runtime.getRuntime().addShutdownHook(new Thread(server::close));
      print(
          new Json().put("url", server.url()),
          "The bench of " + rig.name() + " is at " + server.url() + "\nStop it with Ctrl-C.");
      new CompletableFuture<Void>().join();
    }
  }
}
