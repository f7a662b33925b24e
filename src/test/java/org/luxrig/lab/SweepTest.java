package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;

/** Sweeps of a rig's settings, held against the physics of a line of sight. */
class SweepTest {
  private static final String FLAT =
      "symbol-rate = '1 MHz'; samples-per-chip = 4; room.taps = [1.0]; ";
  private static final String LINE_OF_SIGHT =
      "symbol-rate = '1 MHz'; samples-per-chip = 4; room.size = [5.0, 5.0, 3.0]; room.led = [2.5,"
          + " 2.5, 3.0]; room.receiver = [2.5, 2.5, 1.0]; room.reflectivity = 0; noise.snr-db = 18;"
          + " receiver.gain = 0.08";

  @TempDir private Path folder;

  private Cli measure(String rig, String words) {
    return Runs.cli(
        Stream.concat(
                Stream.of("measure", "--rig", Bed.rig(folder, rig), "--json"),
                Stream.of(words.replace("OUT", folder.resolve("run").toString()).split(" ")))
            .toArray());
  }

  private double[] ebN0(String rig, String words) throws IOException {
    return measure(rig, "ook --receiver soft --max-frames 300 " + words)
        .json()
        .findValues("ebn0")
        .stream()
        .mapToDouble(JsonNode::asDouble)
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"10 MHz", "20 MHz", "100 MHz"})
  void theBandwidthIsTheLedsAtAnyRate(String rate) throws IOException {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = '"
                + rate
                + "'; room.taps = [1.0]; led.bandwidth = '5 MHz'; noise.snr-db = 30");
    JsonNode found =
        Runs.cli("calibrate", "--rig", rig, "--out", folder.resolve("led.json"), "--json").json();
    assertThat(found.get("bandwidth").asDouble()).isCloseTo(5e6, withinPercentage(10));
  }

  @Test
  @Tag(Bed.LONG)
  void theLightFallsWithTheSquareOfTheDistanceAndTheCosineOfTheTilt() throws IOException {
    double[] found = ebN0(LINE_OF_SIGHT, "--set room.distance=1,2 --set room.tilt=0,60");
    assertThat(found[0] - found[2]).isCloseTo(40 * Math.log10(2), within(0.5));
    assertThat(found[3] - found[2]).isCloseTo(20 * Math.log10(Math.cos(Math.PI / 3)), within(0.5));
  }

  @Test
  @Tag(Bed.LONG)
  void aSecondLampInTheSamePlaceDoublesTheLight() throws IOException {
    double one = ebN0(LINE_OF_SIGHT, "--set room.distance=2")[0];
    double two =
        ebN0(LINE_OF_SIGHT + "; room.lamps = [[2.5, 2.5, 3.0]]", "--set room.distance=2")[0];
    assertThat(two - one).isCloseTo(20 * Math.log10(2), within(0.5));
  }

  @Test
  @Tag(Bed.LONG)
  void theNoiseKeepsItsDensityWhenTheRateIsSwept() throws IOException {
    double[] found = ebN0(FLAT + "noise.snr-db = 23", "--symbol-rate 1M,8M");
    assertThat(found[0]).isCloseTo(23 - 10 * Math.log10(4), within(0.5));
    assertThat(found[0] - found[1]).isCloseTo(10 * Math.log10(8), within(0.5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--set room.distnce=1,2 | room.distnce",
        "--set room.tilt=0,120 | room.tilt",
        "--bias 0,0.7 | max-drive",
        "--amplitude 0.2,0.7 | max-drive",
        "--symbol-rate 1M,3G | 3"
      })
  void aBadSweepIsRefusedBeforeAnyLight(String words, String named) {
    Cli result = measure(LINE_OF_SIGHT + "; max-drive = 0.6", "ook " + words);
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(named).doesNotContain("Calibrating");
  }

  @Test
  @Tag(Bed.LONG)
  void aCountGoesOnUntilItsQuestionIsSettled() throws IOException {
    String clean = FLAT + "noise.snr-db = 25";
    JsonNode settled = measure(clean, "ook --receiver soft --ber 1e-4").json().at("/points/0");
    assertThat(settled.get("bitErrors").asInt()).isZero();
    assertThat(settled.get("berHigh").asDouble()).isBetween(0.5e-4, 1e-4);
    assertThat(settled.get("berHighIndependent").asDouble())
        .isCloseTo(3 / settled.get("bits").asDouble(), withinPercentage(1));
    JsonNode noisy =
        measure(
                FLAT + "noise.snr-db = 12; receiver.gain = 0.1",
                "ook --receiver soft --min-bits 200k")
            .json()
            .at("/points/0");
    assertThat(noisy.get("frameErrors").asInt()).isGreaterThan(1000);
    assertThat(noisy.get("bits").asInt()).isBetween(200_000, 250_000);
  }

  @Test
  @Tag(Bed.LONG)
  void aSweepByHandGivesAnAxisAColumnAndFiguresOfTheAskedWidth() throws IOException {
    Cli result =
        measure(
            FLAT + "noise.snr-db = 15; receiver.gain = 0.1",
            "ook pam:m=4 --receiver soft --by-hand distance=0.5,1 --yes --max-frames 500 --out"
                + " OUT");
    assertThat(result.json().findValues("settings"))
        .extracting(settings -> settings.get("distance").asDouble())
        .containsExactlyInAnyOrder(0.5, 0.5, 1.0, 1.0);
    assertThat(result.err()).contains("Set distance to 0.5", "Set distance to 1");
    Path run = folder.resolve("run");
    assertThat(List.of(Files.readAllLines(run.resolve("results.csv")).get(0).split(",")))
        .contains("distance", "symbolRate", "bias", "amplitude");

    Runs.cli("report", run, "--width", "120", "--y-range", "1e-6,1", "--json").json();
    assertThat(Files.readString(run.resolve("figures/ber-distance.svg")))
        .contains("width=\"120.0mm\"", ">FEC limit<", ">10⁻⁶<", ">bit error rate<", ">pam:m=4")
        .doesNotContain("&quot;");
    assertThat(Files.readString(run.resolve("figures/table-1.tex"))).startsWith("\\begin{tabular}");
  }

  @Test
  @Tag(Bed.LONG)
  void twoQuantitiesGiveAMapWithoutThePointsAboveTheLimit() throws IOException {
    Cli result =
        measure(
            FLAT + "noise.snr-db = 22",
            "ook --receiver soft --bias 0,0.5 --amplitude 0.4,0.8 --max-frames 300 --out OUT");
    assertThat(result.json().get("points")).hasSize(3);
    assertThat(result.err()).contains("1 of the 4 points are left out");
    assertThat(Files.readAllLines(folder.resolve("run/figures/map-ber.csv"))).hasSize(4);
  }
}
