package org.luxrig.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.cli.Cli;
import org.luxrig.format.Storage;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** The firmware that users flash, in its emulators, driven as a user drives it. */
@Tag(Bed.LONG)
class FirmwareTest {
  @TempDir Path folder;

  private JsonNode run(String command, String rig) throws IOException {
    Stream<String> words =
        Arrays.stream(command.split(" ")).map(word -> word.replace("@", folder + "/"));
    return Cli.run(Stream.concat(words, Stream.of("--rig", rig, "--json")).toArray(String[]::new))
        .json();
  }

  @Test
  void theCorePassesItsOwnTestsUnderTheSanitizers() throws Exception {
    Bed.needTools("make", "cc");
    Process make =
        new ProcessBuilder("make", "-s", "-C", "firmware-interface/tests", "BUILD=" + folder)
            .redirectErrorStream(true)
            .start();

    assertThat(new String(make.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .endsWith("the core passes\n");
    assertThat(make.waitFor()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"uno", "pico", "pico-usb"})
  @Timeout(value = 30, unit = TimeUnit.MINUTES)
  void aUserGetsFromAPortToAFileAcrossTheLight(String board) throws Exception {
    byte[] content = new byte[2048];
    new Random(1).nextBytes(content);
    Storage.write(folder.resolve("sent"), content);
    try (Emulator emulator = new Emulator(board, folder)) {
      String rig = emulator.rig();

      assertThat(run("check", rig).get("stages"))
          .hasSize(8)
          .allMatch(stage -> stage.get("status").asText().equals("ok"));
      JsonNode calibration = run("calibrate --out @room.json", rig);
      assertThat(calibration.get("warnings")).isEmpty();
      assertThat(calibration.get("zeta").asDouble(1)).as("there is no shot noise").isLessThan(0.1);
      assertThat(calibration.get("clockOffsetPpm").asDouble()).isCloseTo(0, within(20.0));
      assertThat(CalibrationFile.read(folder.resolve("room.json")).response().sum())
          .as("the emulated swing")
          .isCloseTo(0.5, withinPercentage(3));
      assertThat(
              run("measure ook:line=4b6b --max-frames 150", rig)
                  .at("/points/0/frameErrors")
                  .asInt(-1))
          .isZero();
      assertThat(Cli.run("measure", "vlcnet-factory-d6", "--rig", rig, "--max-frames", "150").err())
          .contains("'luxrig adapt vlcnet-factory-d6 --rig " + rig + " --out adapted.model'");
      JsonNode adapted = run("adapt vlcnet-factory-d6 --frames 300 --out @moved.model", rig);
      assertThat(adapted.get("errorsAfter").asInt())
          .isLessThan(adapted.get("errorsBefore").asInt());
      assertThat(
              run("measure @moved.model --max-frames 150", rig)
                  .at("/points/0/frameErrors")
                  .asInt(-1))
          .isZero();
      assertThat(run("send @sent --scheme ook:k=128 --out @arrived", rig).get("goodput").asDouble())
          .isPositive();

      assertThat(folder.resolve("arrived")).hasBinaryContent(content);
      if (board.equals("pico")) {
        run("send @sent --scheme oofdmnet-awgn-m2 --out @by-network", rig);
        assertThat(folder.resolve("by-network")).hasBinaryContent(content);
      }
      assertThat(emulator.trace()).noneMatch(words -> words[1].equals("overran"));
    }
  }

  /**
   * The Uno has 2,048 bytes of RAM, and its burst has 50 times as many samples. That of the Pico on
   * USB is 7 times its buffer.
   */
  @ParameterizedTest
  @CsvSource({
    "uno, 5208.333, 102400, 20833.3",
    "pico, 125000, 32000, 500000",
    "pico-usb, 62500, 500000, 250000"
  })
  void sustainsItsRateInEmulatedTime(
      String board, double symbolRateHz, int samples, double sampleRateHz) throws Exception {
    try (Emulator emulator = new Emulator(board, folder)) {
      String file =
          Bed.rig(
              folder,
              "kind = 'serial'; port = '"
                  + emulator.link()
                  + "'; samples-per-chip = 4; symbol-rate = "
                  + symbolRateHz);
      List<String> warnings = new ArrayList<>();
      try (Rig rig = RigFile.load(file).open(Bed.job(1, warnings).progress())) {
        float[] levels = new float[samples / 4];
        Arrays.fill(levels, levels.length / 2, levels.length, 1);

        float[] captured = rig.play(new Playback(1, levels, 0, levels.length)).samples();

        assertThat(captured).hasSize(samples);
        assertThat(warnings).as("no burst is played again").isEmpty();
        assertThat(Signals.mean(captured, new Span(0, samples / 2))).isCloseTo(0.25, within(0.01));
        assertThat(Signals.mean(captured, new Span(samples / 2, samples)))
            .isCloseTo(0.75, within(0.01));
      }
      Bed.await(() -> emulator.trace().stream().anyMatch(words -> words[1].equals("sampled")));
      String[] run =
          emulator.trace().stream()
              .filter(words -> words[1].equals("sampled"))
              .reduce((a, b) -> b)
              .orElseThrow();
      assertThat(Integer.parseInt(run[2])).isGreaterThanOrEqualTo(samples);
      assertThat(Double.parseDouble(run[3])).isCloseTo(sampleRateHz, withinPercentage(0.01));
      Cli tooFast =
          Cli.run(
              "check",
              "--rig",
              Bed.rig(
                  folder,
                  "kind = 'serial'; port = '" + emulator.link() + "'; symbol-rate = '1 MHz'"));
      assertThat(tooFast.err())
          .contains("above this board's " + (board.equals("uno") ? "20.83 kHz" : "500 kHz"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"uno", "pico", "pico-usb"})
  void aResetInMidBurstIsNamedAndLeavesTheLedDark(String board) throws Exception {
    try (Emulator emulator = new Emulator(board, folder)) {
      CompletableFuture<Cli> measuring =
          CompletableFuture.supplyAsync(() -> Cli.run("measure", "ook", "--rig", emulator.rig()));
      Bed.await(emulator::isLit);
      Thread.sleep(300);

      emulator.reset();

      long began = System.nanoTime();
      Cli result = measuring.get();
      Bed.checkTiming(began, 5);
      assertThat(result.code()).isEqualTo(3);
      assertThat(result.err()).contains("the board has restarted");
      Bed.awaitWithin(2, () -> !emulator.isLit());
    }
  }

  @Test
  void twoUnosOnUnrelatedClocksMakeOneRig() throws Exception {
    Path second = folder.resolve("second");
    try (Emulator emulator =
        new Emulator("uno", folder, "--output", "pin", "--receiver-link", second.toString())) {
      String rig =
          Bed.rig(
              folder,
              "kind = 'split'; latency = 0.5; tx = '"
                  + emulator.rig()
                  + "'; rx = 'serial:"
                  + second
                  + "'");

      JsonNode check = run("check", rig);

      assertThat(check.at("/stages/6/detail").asText())
          .containsPattern("(299\\d|300\\d) ppm apart");
      assertThat(check.at("/stages/7/detail").asText()).startsWith("0 errors");
      assertThat(Cli.run("check", "--rig", emulator.rig()).err()).contains("this board has no ADC");
    }
  }
}
