package org.luxrig.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.luxrig.Bed;
import org.luxrig.format.Storage;

/** The command line in a process of its own, which a test can signal. */
public record Child(Process process, Path log) implements AutoCloseable {
  /**
   * Starts luxrig.
   *
   * @param prelude shell commands that set its limits or its environment
   */
  public static Child start(Path folder, String prelude, Object... words) throws IOException {
    Path log = Files.createTempFile(folder, "luxrig", ".log");
    List<String> command =
        new ArrayList<>(
            List.of(
                "sh",
                "-c",
                prelude + "\nexec \"$@\"",
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-Dorg.sqlite.tmpdir=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
    Stream.of(words).map(String::valueOf).forEach(command::add);
    return new Child(
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start(),
        log);
  }

  public String output() {
    return new String(Storage.read(log), StandardCharsets.UTF_8);
  }

  public int exitCode() throws InterruptedException {
    assertThat(process.waitFor(Bed.HANG_SECONDS, TimeUnit.SECONDS))
        .as("it ends: %s", output())
        .isTrue();
    return process.exitValue();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
