package org.luxrig.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.luxrig.Bed;
import org.luxrig.format.Storage;

/** A board's firmware, running in its emulator. */
public final class Emulator implements AutoCloseable {
  private final Process process;
  private final Path link;
  private final Path trace;
  private final Path log;

  public Emulator(String board, Path folder, String... options)
      throws IOException, InterruptedException {
    Bed.needPseudoTerminals();
    Bed.needTools("bash", "make", "cc", board.equals("uno") ? "avr-gcc" : "arm-none-eabi-gcc");
    if (board.equals("uno")) {
      Bed.need("simavr's library", Files.exists(Path.of("/usr/include/simavr")));
    } else {
      Bed.needTools("node", "npm");
    }
    link = folder.resolve(board);
    trace = folder.resolve(board + ".trace");
    log = folder.resolve(board + ".log");
    List<String> command =
        new ArrayList<>(
            List.of(
                "firmware-interface/emulate",
                board,
                "--link",
                link.toString(),
                "--trace",
                trace.toString()));
    command.addAll(List.of(options));
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Bed.await(() -> Files.exists(trace) || !process.isAlive());
    assertThat(trace).as(log()).exists();
  }

  public Path link() {
    return link;
  }

  public String rig() {
    return "serial:" + link;
  }

  /** The words of each line that the emulator has logged. */
  public List<String[]> trace() {
    return new String(Storage.read(trace), StandardCharsets.UTF_8)
        .lines()
        .map(line -> line.split(" "))
        .toList();
  }

  public boolean isLit() {
    return trace().stream()
        .map(words -> words[words.length - 1])
        .filter(Set.of("lit", "dark")::contains)
        .reduce("dark", (a, b) -> b)
        .equals("lit");
  }

  /** Resets the board. */
  public void reset() throws IOException, InterruptedException {
    signal("USR2");
  }

  /** Pulls the cable, and leaves the board powered. */
  public void unplug() throws IOException, InterruptedException {
    signal("USR1");
  }

  /**
   * jSerialComm ignores these signals, and a shell that inherits that cannot trap them. Its child
   * can.
   */
  private void signal(String name) throws IOException, InterruptedException {
    long child = process.children().findFirst().orElseThrow().pid();
    new ProcessBuilder("bash", "-c", "kill -" + name + " " + child).start().waitFor();
  }

  public boolean isRunning() {
    return process.isAlive();
  }

  public String log() {
    return new String(Storage.read(log), StandardCharsets.UTF_8);
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
