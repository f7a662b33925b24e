package org.luxrig.rig.virtual;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.jna.Platform;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.cli.Child;
import org.luxrig.cli.Cli;
import org.luxrig.internal.virtual.VirtualFrontEnd;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.board.SoftBoard;
import org.luxrig.rig.board.Tampering;

/**
 * Each fault is staged on a pseudo-terminal. It must be survived, or end in 5 s with exit code 3.
 */
class FaultTest {
  private static final String ROOM = "room.taps = [1]; samples-per-chip = 2; board.memory = 8192";
  private static final int MID_BURST_BYTES = 50_000;

  @TempDir Path folder;

  /** What goes wrong. Those that are not there from the start begin in mid-burst. */
  enum Fault {
    NONE,
    BOOT_NOISE,
    BAD_LINE,
    UNPLUGGED,
    RESET,
    STOPS_READING,
    ONE_OVERRUN,
    OVERRUNS,
    OTHER_FIRMWARE,
    OTHER_VERSION
  }

  private final class FaultyBoard implements AutoCloseable {
    private final PseudoTerminal terminal = new PseudoTerminal();
    private final ByteArrayOutputStream toHost = new ByteArrayOutputStream();
    private final Random random = new Random(1);
    private final Thread thread;
    private volatile boolean closed;
    private volatile long faultAt = System.nanoTime();

    FaultyBoard(Fault fault) {
      thread = new Thread(() -> serve(fault));
      thread.start();
    }

    private SoftBoard boot() {
      VirtualFrontEnd frontEnd = VirtualFrontEnd.read(RigFile.load(Bed.rig(folder, ROOM)));
      return new SoftBoard(frontEnd.board(), frontEnd, () -> 0, toHost::writeBytes);
    }

    private void serve(Fault fault) {
      SoftBoard board = boot();
      byte[] buffer = new byte[4096];
      boolean struck = false;
      boolean replayed = false;
      try (terminal) {
        for (long sent = 0; !closed; toHost.reset()) {
          boolean due = sent > MID_BURST_BYTES;
          boolean first = due && !struck;
          struck |= due;
          faultAt = first ? System.nanoTime() : faultAt;
          if (due && fault == Fault.UNPLUGGED) {
            return;
          }
          board = first && fault == Fault.RESET ? boot() : board;
          if (due && fault == Fault.STOPS_READING) {
            LockSupport.parkNanos(10_000_000);
            continue;
          }
          byte[] in = spoil(fault, Arrays.copyOf(buffer, terminal.read(buffer, 20)));
          if (fault == Fault.OTHER_FIRMWARE
              || (fault == Fault.BOOT_NOISE && System.nanoTime() - faultAt < 1.5e9)) {
            toHost.writeBytes(
                "ets Jan  8 2013\0\u00ff rst cause:2\r\n".getBytes(StandardCharsets.ISO_8859_1));
          } else {
            board.receive(in, in.length);
          }
          replayed |= due && !first && Tampering.beginsBurst(toHost.toByteArray());
          boolean overrun =
              due && (fault == Fault.OVERRUNS || (fault == Fault.ONE_OVERRUN && !replayed));
          byte[] out =
              overrun
                  ? Tampering.withOverrun(toHost.toByteArray())
                  : fault == Fault.OTHER_VERSION
                      ? Tampering.withVersion(toHost.toByteArray(), 9)
                      : toHost.toByteArray();
          terminal.write(spoil(fault, out));
          sent += out.length;
        }
      }
    }

    private byte[] spoil(Fault fault, byte[] bytes) {
      ByteArrayOutputStream kept = new ByteArrayOutputStream();
      for (byte value : bytes) {
        int luck = fault == Fault.BAD_LINE ? random.nextInt(40_000) : 2;
        if (luck > 0) {
          kept.write(luck == 1 ? value ^ 4 : value);
        }
      }
      return kept.toByteArray();
    }

    @Override
    public void close() throws InterruptedException {
      closed = true;
      thread.join();
    }
  }

  @BeforeAll
  static void needTerminals() {
    Bed.needPseudoTerminals();
  }

  private Cli calibrate(String device) {
    return Cli.run(
        "calibrate",
        "--rig",
        "serial:" + device,
        "--out",
        folder.resolve("room.json").toString(),
        "--json");
  }

  @ParameterizedTest
  @CsvSource({
    "BOOT_NOISE, Calibrating",
    "BAD_LINE, Calibrating",
    "ONE_OVERRUN, The burst is played again"
  })
  @Tag(Bed.LONG)
  void recoversWithTheVerySameSamples(Fault fault, String said) throws Exception {
    try (FaultyBoard sound = new FaultyBoard(Fault.NONE)) {
      JsonNode expected = calibrate(sound.terminal.device()).json();
      try (FaultyBoard board = new FaultyBoard(fault)) {
        Cli result = calibrate(board.terminal.device());

        assertThat(result.json().get("taps")).isEqualTo(expected.get("taps"));
        assertThat(result.json().get("nmseDb")).isEqualTo(expected.get("nmseDb"));
        assertThat(result.err()).contains(said);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UNPLUGGED, Plug the board in again",
    "RESET, the board has restarted",
    "STOPS_READING, Check its cable and its power",
    "OVERRUNS, lower the symbol rate",
    "OTHER_FIRMWARE, that the board runs luxrig firmware",
    "OTHER_VERSION, version 9 of the protocol"
  })
  void endsSoonWithTheRemedy(Fault fault, String remedy) throws Exception {
    try (FaultyBoard board = new FaultyBoard(fault)) {
      Cli result = calibrate(board.terminal.device());

      Bed.checkTiming(board.faultAt, 5);
      assertThat(result.err()).contains("luxrig: " + board.terminal.device(), remedy);
      assertThat(result.code()).isEqualTo(3);
      assertThat(folder.resolve("room.json")).doesNotExist();
    }
  }

  @Test
  void aBusyPortIsNamed() throws Exception {
    Bed.needTools("flock");
    try (FaultyBoard board = new FaultyBoard(Fault.NONE)) {
      Process owner =
          new ProcessBuilder("flock", board.terminal.device(), "sh", "-c", "echo; read line")
              .start();
      assertThat(owner.getInputStream().read()).as("it has the lock").isEqualTo('\n');

      Cli result = calibrate(board.terminal.device());

      owner.getOutputStream().close();
      owner.waitFor();
      assertThat(result.err()).contains("the port is in use");
      assertThat(result.code()).isEqualTo(3);
    }
  }

  /** Asked to stop, luxrig takes the path that Ctrl-C does, and must not need the watchdog. */
  @ParameterizedTest
  @CsvSource({"false, 1", "true, 2"})
  void theLedGoesDarkWhenTheHostIsStoppedOrKilled(boolean killed, int seconds) throws Exception {
    Path link = folder.resolve("board");
    RigFile rig = RigFile.load("virtual");
    try (BoardServer server =
        killed ? BoardServer.start(rig, link) : Lamp.withoutWatchdog(rig, link)) {
      String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
      Process host =
          new ProcessBuilder(
                  java,
                  "-cp",
                  System.getProperty("java.class.path"),
                  "org.luxrig.cli.Main",
                  "measure",
                  "ook",
                  "--min-errors",
                  "1e9",
                  "--max-frames",
                  "1e9",
                  "--rig",
                  "serial:" + link)
              .redirectErrorStream(true)
              .redirectOutput(folder.resolve("log").toFile())
              .start();
      try {
        Bed.await(server::isLit);

        Process stopping = killed ? host.destroyForcibly() : stop(host);

        Bed.awaitWithin(seconds, () -> !server.isLit());
        Bed.awaitWithin(5, () -> !stopping.isAlive());
      } finally {
        host.destroyForcibly();
      }
    }
  }

  @Test
  void closingTheTerminalEndsTheHostAndDarkensTheLed() throws Exception {
    Path link = folder.resolve("board");
    // This JVM may have been started to ignore the signal, which its children would inherit.
    String hearing = "set -- env --default-signal=HUP \"$@\"";
    Bed.need("GNU env", Platform.isLinux());
    try (BoardServer server = Lamp.withoutWatchdog(RigFile.load("virtual"), link);
        Child host =
            Child.start(
                folder,
                hearing,
                "measure",
                "ook",
                "--min-errors",
                "1e9",
                "--max-frames",
                "1e9",
                "--rig",
                "serial:" + link)) {
      Bed.await(server::isLit);

      Bed.output("sh", "-c", "kill -HUP " + host.process().pid());

      assertThat(host.exitCode()).isEqualTo(128 + 1);
      Bed.await(() -> !server.isLit());
    }
  }

  private static Process stop(Process process) {
    process.destroy();
    return process;
  }

  @Test
  void theLedGoesDarkWhenACommandFails() throws Exception {
    Path link = folder.resolve("board");
    try (BoardServer server =
        Lamp.withoutWatchdog(RigFile.load(Bed.rig(folder, "receiver.gain = 0")), link)) {
      assertThat(calibrate(link.toString()).code()).isEqualTo(1);

      Bed.awaitWithin(1, () -> !server.isLit());
    }
  }

  @Test
  void devicesSaysWhatAnswersOnEachPort() throws Exception {
    try (FaultyBoard board = new FaultyBoard(Fault.NONE);
        FaultyBoard other = new FaultyBoard(Fault.OTHER_FIRMWARE)) {
      JsonNode devices =
          Cli.run("devices", board.terminal.device(), other.terminal.device(), "--json")
              .json()
              .get("devices");

      assertThat(devices.at("/0/status").asText()).startsWith("virtual, LED on");
      assertThat(devices.at("/1/answers").asBoolean(true)).isFalse();
      assertThat(devices.at("/1/status").asText()).contains("not in luxrig's protocol");
    }
  }
}
