package org.luxrig.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.Bed;

/** Runs the tests of the Python package against this build. */
class PythonTest {
  /** Debian's, which has its packages. */
  private static final String PYTHON = "/usr/bin/python3";

  /** Runs Python in a folder, with the package and with this build as its launcher. */
  static String run(Path folder, String... words) throws IOException, InterruptedException {
    Bed.need(
        "python3-torch and python3-pandas",
        Files.isExecutable(Path.of(PYTHON))
            && Stream.of("torch", "pandas")
                .allMatch(name -> Files.exists(Path.of("/usr/lib/python3/dist-packages", name))));
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of(PYTHON, "-B"), Stream.of(words)).toList())
            .directory(folder.toFile())
            .redirectErrorStream(true);
    builder
        .environment()
        .putAll(
            Map.of(
                "PYTHONPATH", Path.of("src/main/python").toAbsolutePath().toString(),
                "LUXRIG", Path.of("src/main/dist/bin/luxrig").toAbsolutePath().toString(),
                "JAVA_HOME", System.getProperty("java.home"),
                "LUXRIG_BUILT", System.getProperty("java.class.path")));
    Process python = builder.start();
    String output = new String(python.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(python.waitFor()).as(output).isZero();
    return output;
  }

  @Test
  @Tag(Bed.LONG)
  void thePackagePassesItsTests(@TempDir Path folder) throws IOException, InterruptedException {
    String tests = Path.of("src/test/python/test_luxrig.py").toAbsolutePath().toString();
    assertThat(run(folder, tests)).containsPattern("Ran [1-9]\\d* tests");
  }
}
