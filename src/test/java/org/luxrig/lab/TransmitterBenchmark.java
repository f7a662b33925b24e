package org.luxrig.lab;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.luxrig.FrontEnds;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Schemes;

/**
 * Prints the table of docs/transmitter.md on codewords that were trained for a link. Each argument
 * names a front end.
 */
final class TransmitterBenchmark {
  private static final String SHIPPED = "vlcnet-factory-d6";
  private static final int FRAMES = 150_000;

  private TransmitterBenchmark() {}

  public static void main(String[] args) throws IOException {
    double dimming = Codebook.of(Schemes.open(SHIPPED)).orElseThrow().dimming();
    for (String name : args) {
      FrontEnds kind = FrontEnds.valueOf(name);
      FrontEndCaptures captures =
          new FrontEndCaptures(Files.createDirectories(Path.of("target/benchmarks", name)));
      Path calibration = captures.calibration(kind, 1, 130_000);
      print(captures, kind, "shipped", SHIPPED);
      long began = System.nanoTime();
      Path trained = captures.trained("vlcnet", calibration);
      System.out.printf("%s: trained in %.0f s%n", kind, (System.nanoTime() - began) / 1e9);
      print(captures, kind, "trained", trained);
      print(
          captures,
          kind,
          "at equal dimming",
          captures.trained("vlcnet", calibration, "--dimming", dimming));
    }
  }

  private static void print(FrontEndCaptures captures, FrontEnds kind, String label, Object model)
      throws IOException {
    Path capture = captures.of(model.toString(), FRAMES, kind, 1, 2);
    JsonNode point = FrontEndCaptures.measure(model, capture, "--receiver", "ml");
    System.out.printf(
        "%s, %s: %d errors in %d frames, at a dimming of %.3f%n",
        kind,
        label,
        point.get("frameErrors").asLong(),
        point.get("frames").asLong(),
        Codebook.of(Schemes.open(model.toString())).orElseThrow().dimming());
  }
}
