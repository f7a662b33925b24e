package org.luxrig.internal.sound;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.cli.Child;
import org.luxrig.lab.Runs;

/** The command line through a real sound server, in real time, on a loop that has no noise. */
@Tag(Bed.LONG)
class PulseAudioTest {
  @TempDir Path home;

  @BeforeEach
  void needsLinux() {
    Bed.needTools("pulseaudio");
  }

  private String run(int exitCode, Object... words) throws IOException, InterruptedException {
    try (Child luxrig = SoundServer.luxrig(home, words)) {
      assertThat(luxrig.exitCode()).as(luxrig.output()).isEqualTo(exitCode);
      return luxrig.output();
    }
  }

  private static JsonNode json(String output) throws IOException {
    return new ObjectMapper().readTree(output.substring(output.indexOf('{')));
  }

  private Path levels() throws IOException {
    return Files.writeString(home.resolve("levels.csv"), "0\n1\n1\n0\n".repeat(50));
  }

  @Test
  void sendCarriesThreeKilobytesAtOverTwoKilobitsASecond() throws Exception {
    byte[] bytes = new byte[3072];
    new Random(1).nextBytes(bytes);
    Path file = Files.write(home.resolve("file"), bytes);
    try (SoundServer server = SoundServer.start(home, 48_000)) {
      Path copy = server.home().resolve("copy");

      String output = run(0, "send", file, "--rig", "sound", "--out", copy, "--json");

      assertThat(copy).hasBinaryContent(bytes);
      assertThat(json(output).get("goodput").asDouble()).isGreaterThan(2000);
      assertThat(output)
          .doesNotContain("resampling", "automatic gain", "silent", "poor fit", "ALSA");
    }
  }

  @Test
  void checkPassesEveryStage() throws Exception {
    try (SoundServer server = SoundServer.start(home, 48_000)) {
      JsonNode check = json(run(0, "check", "--rig", "sound", "--json"));

      assertThat(check.findValuesAsText("status")).as("in %s", server.home()).containsOnly("ok");
      assertThat(check.get("symbolRate").asDouble()).isEqualTo(12_000);
    }
  }

  /** The samples cannot show a higher rate, so for 96 kHz the server must have been asked. */
  @ParameterizedTest
  @ValueSource(ints = {44_100, 96_000})
  void warnsOfASinkAtAnotherRate(int rateHz) throws Exception {
    try (SoundServer server = SoundServer.start(home, rateHz)) {
      Process other = server.holdRate(rateHz);
      try {
        assertThat(run(0, "play", levels(), "--rig", "sound", "--out", home.resolve("rx.csv")))
            .containsOnlyOnce("is resampling")
            .contains("sample-rate = " + rateHz)
            .doesNotContain("automatic gain");
      } finally {
        other.destroyForcibly();
      }
    }
  }

  @Test
  void withNoSoundSystemDevicesIsQuietAndARigFails() throws Exception {
    String listed = run(0, "devices", home.resolve("no-port"), "--json");
    assertThat(listed).startsWith("{").doesNotContain("ALSA");
    assertThat(json(listed).get("soundDevices")).isEmpty();

    long began = System.nanoTime();
    assertThat(run(3, "check", "--rig", "sound"))
        .contains("no sound device. Plug one in")
        .doesNotContain("ALSA");
    Bed.checkTiming(began, 10);
  }

  @Test
  void aWrongNameIsAnsweredWithThoseThatDevicesLists() throws Exception {
    try (SoundServer server = SoundServer.start(home, 48_000)) {
      JsonNode device =
          json(run(0, "devices", home.resolve("no-port"), "--json")).at("/soundDevices/0");
      assertThat(device.get("output").asBoolean() && device.get("input").asBoolean()).isTrue();

      long began = System.nanoTime();
      String rig = Bed.rig(server.home(), "kind = 'sound'; input.device = 'Scarlett'");
      assertThat(run(3, "check", "--rig", rig))
          .contains(
              "no sound device is named \"Scarlett\"", "input.device", device.get("name").asText());
      Bed.checkTiming(began, 10);
    }
  }

  private Object[] measure() {
    return new Object[] {
      "measure",
      "ook:line=4b6b",
      "--rig",
      "sound",
      "--max-frames",
      3500,
      "--out",
      home.resolve("run"),
      "--json"
    };
  }

  /** Starts a run, and signals the server once that run has come so far. */
  private String failedRun(Predicate<Child> underWay, String signal) throws Exception {
    try (SoundServer server = SoundServer.start(home, 48_000);
        Child luxrig = SoundServer.luxrig(home, measure())) {
      Bed.await(() -> underWay.test(luxrig) || !luxrig.process().isAlive());
      server.signal(signal);
      long began = System.nanoTime();
      assertThat(luxrig.exitCode()).as(luxrig.output()).isEqualTo(3);
      Bed.checkTiming(began, 10);
      return luxrig.output();
    }
  }

  @Test
  void aServerThatStallsEndsTheRun() throws Exception {
    assertThat(failedRun(luxrig -> luxrig.output().contains("Calibrating"), "STOP"))
        .contains("has stalled", "restart the sound server");
  }

  @Test
  void aRunResumesAfterItsServerVanished() throws Exception {
    assertThat(failedRun(luxrig -> Runs.hasCheckpoint(home.resolve("run")), "KILL"))
        .contains("has disappeared", "the same command goes on");

    try (SoundServer server = SoundServer.start(home, 48_000)) {
      String output = run(0, measure());

      assertThat(server.process().isAlive()).isTrue();
      assertThat(output).doesNotContain("Calibrating");
      assertThat(json(output).at("/points/0/frames").asLong()).isGreaterThanOrEqualTo(3500);
      assertThat(json(output).at("/points/0/frameErrors").asLong(-1)).isZero();
    }
  }
}
