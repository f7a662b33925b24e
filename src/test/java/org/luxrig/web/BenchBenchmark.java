package org.luxrig.web;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.luxrig.Bed;
import org.luxrig.lab.Setup;

/**
 * Follows a bench for ten minutes beside a tab that has stalled, and prints its pace and its
 * memory.
 */
public final class BenchBenchmark {
  private BenchBenchmark() {}

  public static void main(String[] arguments) throws IOException {
    try (BenchServer server =
            new BenchServer(
                "virtual",
                Setup.open("vlcnet-factory-d6", null),
                new BenchServer.Options("127.0.0.1", 0, List.of(), null, Path.of("target")),
                Bed.job(1));
        Socket stalled =
            new Client(server).open("GET /api/state HTTP/1.1|Host: SELF||".repeat(500))) {
      Client client = new Client(server);
      client.await("live");
      client.post("calibrate", "{}");
      JsonNode state = client.await(found -> !found.get("errors").isNull());
      for (int minute = 1; minute <= 10 && stalled.isConnected(); minute++) {
        int updates = 0;
        for (long began = System.nanoTime(); System.nanoTime() - began < 60e9; ) {
          JsonNode next = client.state(state.get("sequence").asLong());
          updates += next.get("updates").equals(state.get("updates")) ? 0 : 1;
          state = next;
        }
        System.gc();
        System.out.printf(
            Locale.ROOT,
            "Minute %d: %.1f updates a second, %.1f MB in use%n",
            minute,
            updates / 60.0,
            (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()) / 1e6);
      }
    }
  }
}
