package org.luxrig.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.cli.Child;
import org.luxrig.cli.Cli;
import org.luxrig.rig.board.BoardRig;
import org.luxrig.rig.board.Transport;
import org.luxrig.rig.serial.Ports;

/** The boards behind USB-serial adapters that are slow, or that cannot make every baud rate. */
@Tag(Bed.LONG)
class SerialAdapterTest {
  private static final String RELEASE = "31eae63";

  @TempDir Path folder;

  private static String firmwareStage(String rig) throws Exception {
    return Cli.run("check", "--rig", rig, "--json").json().at("/stages/1/detail").asText();
  }

  @Test
  void theUnoStreamsUnbrokenWhenEachWriteTakesFourMilliseconds() throws Exception {
    Bed.needTools("cc");
    Path shim = folder.resolve("slow_writes.so");
    Bed.output("cc", "-shared", "-fPIC", "src/test/c/slow_writes.c", "-ldl", "-o", shim);
    String preload = "export LD_PRELOAD='" + shim + "'";
    Path levels =
        Files.writeString(folder.resolve("levels.csv"), "level\n" + "0\n1\n".repeat(12_500));
    byte[] content = new byte[2048];
    new Random(1).nextBytes(content);
    Path sent = Files.write(folder.resolve("sent"), content);
    Path arrived = folder.resolve("arrived");
    try (Emulator uno = new Emulator("uno", folder)) {
      for (List<?> command :
          List.of(
              List.of("play", levels, "--rig", uno.rig(), "--out", folder.resolve("capture.npy")),
              List.of("send", sent, "--rig", uno.rig(), "--out", arrived))) {
        try (Child host = Child.start(folder, preload, command.toArray())) {
          assertThat(host.exitCode()).as(host.output()).isZero();
          assertThat(host.output()).doesNotContain("played again");
        }
      }

      assertThat(arrived).hasBinaryContent(content);
      assertThat(uno.trace())
          .anyMatch(words -> words[1].equals("sampled") && Integer.parseInt(words[2]) > 100_000);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"uno", "pico"})
  void findsARateThatACp2102CanMake(String board) throws Exception {
    try (Emulator emulator = new Emulator(board, folder, "--adapter", "cp2102")) {
      assertThat(firmwareStage(emulator.rig())).contains("over 500,000 baud");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"uno", "pico"})
  void worksAtTheSlowestRateAndThenFindsAHostThatKnowsOnlyTheFastest(String board)
      throws Exception {
    try (Emulator emulator = new Emulator(board, folder)) {
      String slow =
          Bed.rig(folder, "kind = 'serial'; baud = 115200; port = '" + emulator.link() + "'");
      try (Rig rig = RigFile.load(slow).open(Bed.job(1).progress())) {
        assertThat(rig.description()).contains("over 115,200 baud");
        assertThat(rig.play(new Playback(1, new float[1500], 0, 1500)).samples()).hasSize(6000);
      }

      try (Transport port = Ports.open(emulator.link())) {
        assertThat(BoardRig.identify(board, Ports.atFixedBaud(port))).contains("LED on");
      }
    }
  }

  @Test
  void theReleasedFirmwareStillWorks() throws Exception {
    Bed.needTools("git", "tar");
    assumeTrue(
        new ProcessBuilder("git", "cat-file", "-e", RELEASE).start().waitFor() == 0,
        "this test needs the project's history");
    Path archive = folder.resolve("release.tar");
    Bed.output("git", "archive", "-o", archive, RELEASE, "firmware-interface");
    Bed.output("tar", "-xf", archive, "-C", folder);
    try (Emulator uno =
        new Emulator(
            "uno", folder, "--firmware", folder.resolve("firmware-interface").toString())) {
      assertThat(firmwareStage(uno.rig())).contains("ATmega328P", "over 1,000,000 baud");
    }
  }

  /** Behind a receiver of 10 kHz, the ripple is several times the noise. */
  @Test
  void rippleThatIsLockedToTheSamplesIsNotNoise() throws Exception {
    try (Emulator uno = new Emulator("uno", folder, "--bandwidth", "10000")) {
      String rig =
          Bed.rig(folder, "kind = 'serial'; symbol-rate = 4808; port = '" + uno.link() + "'");
      JsonNode room =
          Cli.run(
                  "calibrate",
                  "--rig",
                  rig,
                  "--out",
                  folder.resolve("room.json").toString(),
                  "--json")
              .json();

      assertThat(room.get("warnings")).isEmpty();
      assertThat(room.get("zeta").asDouble(1)).isLessThan(0.1);
      // The emulator's noise of 0.02, averaged over 4 samples.
      assertThat(room.get("noiseVarianceBright").asDouble()).isBetween(0.9e-4, 1.1e-4);
    }
  }
}
