package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;
import org.luxrig.format.Storage;

/** What the tests of runs share. */
public final class Runs {
  private Runs() {}

  /** Writes an experiment from steps whose settings are parted by semicolons. */
  static Path experiment(Path folder, String top, String... steps) {
    Path file = folder.resolve("experiment.toml");
    Storage.write(
        file,
        (top + Stream.of(steps).map(step -> "\n[[step]]\n" + step).collect(Collectors.joining()))
            .replace("; ", "\n")
            .replace('\'', '"'));
    return file;
  }

  static Cli cli(Object... words) {
    return Cli.run(Stream.of(words).map(String::valueOf).toArray(String[]::new));
  }

  /** The counts of each point that a command prints. */
  static List<String> counts(Object... words) throws IOException {
    return counts(cli(Stream.concat(Stream.of(words), Stream.of("--json")).toArray()).json());
  }

  static List<String> counts(JsonNode result) {
    List<String> counts = new ArrayList<>();
    result
        .get("points")
        .forEach(
            point ->
                counts.add(
                    Stream.of("frames", "frameErrors", "bitErrors", "ferHigh", "berHigh")
                        .map(point::get)
                        .toList()
                        .toString()));
    assertThat(counts).isNotEmpty();
    return counts;
  }

  /** A quick virtual rig on which about one 4B6B frame in a hundred fails. */
  static String rig(Path folder, String more) {
    return Bed.rig(
        folder,
        "symbol-rate = 1e6; samples-per-chip = 4; room.taps = [1.0, 0.4]; noise.snr-db = 15.5; "
            + more);
  }

  /** Whether a run's ledger has a count under way. */
  public static boolean hasCheckpoint(Path run) {
    if (!Files.exists(run.resolve("ledger.sqlite"))) {
      return false;
    }
    try (Connection ledger =
            DriverManager.getConnection("jdbc:sqlite:" + run.resolve("ledger.sqlite"));
        ResultSet rows = ledger.createStatement().executeQuery("SELECT 1 FROM checkpoint")) {
      return rows.next();
    } catch (SQLException notYet) {
      return false;
    }
  }
}
