package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Setup;
import org.luxrig.scheme.Job;
import org.luxrig.web.BenchServer;
import picocli.CommandLine.Command;

@Command(
    name = "serve",
    description = "Show a rig live in a browser: aim, calibrate, adapt and send a message.",
    footer = {
      "  luxrig serve",
      "  luxrig serve --rig pi-dac --scheme ook:line=4b6b --host 0.0.0.0"
    })
final class ServeCommand extends JobCommand {
  private static final Flag<String> SCHEME =
      Flag.text(
          "scheme",
          "SCHEME",
          "The scheme to start with (default: vlcnet-factory-d6 on the rig virtual, or else"
              + " ook:line=4b6b).");
  private static final Flag<Integer> PORT =
      Flag.integer("port", 0, 0xFFFF, "Default: 8642. With 0, any that is free.").orElse(8642);
  private static final Flag<String> HOST =
      Flag.text(
              "host",
              "ADDRESS",
              "Where to listen (default: 127.0.0.1). Anywhere but on loopback, the printed address"
                  + " has a token, which LUXRIG_TOKEN can set.")
          .orElse("127.0.0.1");
  private static final Flag<List<String>> NAMES =
      Flag.texts("allow-host", "NAME", "Another name under which browsers may reach this machine.");
  private static final Flag<Path> RUNS =
      Flag.path(
              "runs", "DIR", "The folder whose runs and models the page lists (default: this one).")
          .orElse(Path.of("."));

  @Override
  FlagGroup flags() {
    return FlagGroup.of(Flags.RIG, SCHEME, Flags.TRACK, PORT, HOST, NAMES, RUNS);
  }

  @Override
  void run(Arguments given, Job job) {
    String rig = given.get(Flags.RIG);
    String scheme =
        given.get(SCHEME.orElse(rig.equals("virtual") ? "vlcnet-factory-d6" : "ook:line=4b6b"));
    String token = System.getenv("LUXRIG_TOKEN");
    BenchServer.Options options =
        new BenchServer.Options(
            given.get(HOST), given.get(PORT), given.get(NAMES), token, given.get(RUNS));
    try (BenchServer server =
        new BenchServer(
            rig, Setup.open(scheme, null).withTracking(given.tracking()), options, job)) {
      Runtime.getRuntime().addShutdownHook(new Thread(server::close));
      print(
          new Json().put("url", server.url()),
          "The bench of " + rig + " is at " + server.url() + "\nStop it with Ctrl-C.");
      new CompletableFuture<Void>().join();
    }
  }
}
