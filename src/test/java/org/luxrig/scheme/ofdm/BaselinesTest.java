package org.luxrig.scheme.ofdm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.Oscilloscope;
import org.luxrig.Progress;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.cli.Cli;
import org.luxrig.format.Storage;
import org.luxrig.lab.Calibrate;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Decode;
import org.luxrig.lab.Encode;
import org.luxrig.lab.Measure;
import org.luxrig.lab.Send;
import org.luxrig.lab.Setup;
import org.luxrig.lab.Simulate;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Quality;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

class BaselinesTest {
  @TempDir Path folder;

  private static Point simulate(
      String spec, String receiver, ChannelSpec channel, double ebN0Db, int errors) {
    return Simulate.run(
            Setup.open(spec, receiver),
            channel,
            List.of(ebN0Db),
            new StopRule(errors, 200_000),
            Bed.job(1))
        .get(0);
  }

  private static double ber(String spec, String receiver, String channel, double ebN0Db) {
    return simulate(spec, receiver, ChannelSpec.of(channel), ebN0Db, 300)
        .tally()
        .bitErrorRate()
        .value();
  }

  /** The error rates and peak powers are from an independent NumPy calculation. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "pam:m=2 | 8 | 6.0e-3 | 3.0",
        "pam:m=2 | 10 | 7.8e-4 | 3.0",
        "pam:m=4 | 13 | 6.4e-3 | 4.1",
        "pam:m=4 | 15 | 9.9e-4 | 4.1",
        "aco-ofdm:m=16 | 12 | 4.5e-3 | 12.3",
        "dco-ofdm:m=4,bias=7 | 12 | 7.7e-3 | 6.9",
        "dco-ofdm:m=16,bias=13 | 22 | 4.4e-3 |"
      })
  void matchesTheReferenceInAwgn(String spec, double ebN0Db, double ber, Double paprDb) {
    Point point = simulate(spec, "soft", ChannelSpec.of("awgn"), ebN0Db, 2000);
    assertThat(point.tally().bitErrorRate().value()).isCloseTo(ber, withinPercentage(10));
    if (paprDb != null) {
      assertThat(point.quality().paprDb(0.1)).isCloseTo(paprDb, within(0.2));
    }
  }

  @Property(seed = "1", tries = 25)
  void everySpecReturnsItsBitsAsDriveLevels(@ForAll long seed, @ForAll boolean hard) {
    Random random = new Random(seed);
    String order = "m=" + (2 << random.nextInt(8)) + ",n=" + (16 << random.nextInt(4));
    String spec =
        List.of(
                    "pam:m=" + (2 << random.nextInt(4)),
                    "dco-ofdm:bias=16," + order,
                    "aco-ofdm:clip=20," + order,
                    "laco-ofdm:layers=3,clip=20," + order)
                .get(random.nextInt(4))
            + ",fec="
            + List.of("none", "cc-1/2", "polar-128-64", "rs-15-11").get(random.nextInt(4))
            + ",k=100";
    Scheme scheme = Schemes.open(spec);
    assertThat(Schemes.open(scheme.spec()).spec()).isEqualTo(scheme.spec());
    float[] chips = scheme.encode(RandomStreams.bits(RandomStreams.of(seed, "test", 0), 1000));
    assertThat(Signals.min(chips)).isNotNegative();
    assertThat(Signals.max(chips)).isLessThanOrEqualTo(1);
    List<Point> points =
        Simulate.run(
            Setup.open(spec, hard ? "hard" : "soft"),
            ChannelSpec.of("taps:0.3,1,0.2"),
            List.of(70.0),
            new StopRule(1, 20),
            Bed.job(1));
    assertThat(points.get(0).tally().frameErrors()).as(spec).isZero();
  }

  @Test
  void neighbouringLevelsDifferInOneBit() {
    Alphabet alphabet = Alphabet.even(4, 1);
    int[] labels = new int[16];
    IntStream.range(0, 16)
        .forEach(
            label ->
                labels[alphabet.nearest(alphabet.level(Messages.toBits(new int[] {label}, 4), 0))] =
                    label);
    assertThat(IntStream.range(1, 16).map(i -> Integer.bitCount(labels[i] ^ labels[i - 1])))
        .containsOnly(1);
  }

  /**
   * ACO-OFDM's subcarriers have the noise of bipolar QAM at half the Eb/N0, shaped by the channel.
   */
  @Test
  void reportsEachSubcarriersSnrAndWhatFollowsFromIt() {
    Quality quality =
        simulate("aco-ofdm:m=4", "soft", ChannelSpec.of("taps:0.8,0.6"), 6, 1).quality();
    double squares = 0;
    double information = 0;
    for (Quality.Subcarrier carrier : quality.subcarriers()) {
      double snr = Math.pow(10, 0.6) * (1 + 0.96 * Math.cos(2 * Math.PI * carrier.index() / 64));
      assertThat(carrier.snrDb()).isCloseTo(10 * Math.log10(snr), within(0.4));
      squares += 1 / snr / 16;
      // Two antipodal signals, by the integral over the noise.
      for (double z = -6; z < 6; z += 0.01) {
        information +=
            2
                * 0.01
                * Math.exp(-z * z / 2)
                / Math.sqrt(2 * Math.PI)
                * (1 - Math.log1p(Math.exp(-2 * snr - 2 * Math.sqrt(snr) * z)) / Math.log(2))
                / 64;
      }
    }
    assertThat(quality.evm()).isCloseTo(Math.sqrt(squares), withinPercentage(3));
    assertThat(quality.mutualInformation()).isCloseTo(information, withinPercentage(2));
  }

  @ParameterizedTest
  @CsvSource({
    "'dco-ofdm:fec=cc-1/2', 14",
    "'laco-ofdm:fec=polar-256-128', 13",
    "'pam:fec=cc-1/2', 13"
  })
  void softOutputBeatsDecisionsInARoom(String spec, double ebN0Db) {
    Function<String, Double> rate =
        receiver ->
            Simulate.run(
                    Setup.open(spec + ",k=256", receiver),
                    ChannelSpec.of("factory-d1"),
                    List.of(ebN0Db - 2),
                    new StopRule(100, 1000),
                    Bed.job(1))
                .get(0)
                .tally()
                .bitErrorRate()
                .value();
    assertThat(rate.apply("soft")).isLessThan(rate.apply("hard") / 2);
  }

  @Test
  void pamNeedsItsEqualiserOnThePapersFiveTaps() {
    String taps = "taps:1,0.4,0.16,0.064,0.0256";
    assertThat(ber("pam:m=4", "raw", taps, 25)).isGreaterThan(0.05);
    assertThat(ber("pam:m=4", "soft", taps, 18)).isLessThan(1e-3);
  }

  @ParameterizedTest
  @CsvSource({"2, true", "6, false"})
  void warnsOfAShortPrefix(int prefix, boolean warned) {
    List<String> warnings = new ArrayList<>();
    Simulate.run(
        Setup.open("dco-ofdm:cp=" + prefix, null),
        ChannelSpec.of("factory-d6"),
        List.of(20.0),
        new StopRule(1, 10),
        Bed.job(1, warnings));
    assertThat(warnings.stream().anyMatch(warning -> warning.contains("use cp=6")))
        .isEqualTo(warned);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "dco-ofdm:n=100 | power of two from 8 to 4096",
        "aco-ofdm:m=512 | 2, 4, 8, 16, 32, 64, 128, 256",
        "pam:m=3 | 2, 4, 8, 16",
        "laco-ofdm:layers=6 | from 1 to 5",
        "dco-ofdm:cp=65 | from 0 to 64",
        "oofdmnet:m=16 | 2, 4",
        "oofdmnet:m=2 | luxrig train",
        "dco-ofdm:load=nowhere.json | luxrig calibrate",
        "dco-ofdm:load=x,m=4 | leave it out"
      })
  void refusesInvalidSizesWithTheValidOnes(String spec, String advice) {
    assertThatThrownBy(() -> Schemes.open(spec))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(advice);
  }

  @Test
  @Tag(Bed.LONG)
  void loadingForSimulatedNoiseAllowsForClipping() {
    String rig = Bed.rig(folder, "samples-per-chip = 4; noise.snr-db = 36");
    Path room = folder.resolve("room.json");
    CalibrationFile.write(Calibrate.rig(rig, 0, Bed.job(1)), room);
    ToDoubleFunction<String> measured =
        keys ->
            Measure.run(
                    Setup.open("dco-ofdm:load=" + room + keys, null),
                    rig,
                    List.of(),
                    1000,
                    20_000,
                    Bed.job(2))
                .rows()
                .get(0)
                .point()
                .tally()
                .bitErrorRate()
                .value();
    assertThat(measured.applyAsDouble("")).isGreaterThan(1.5e-3);
    assertThat(measured.applyAsDouble(",noise=simulated")).isBetween(0.5e-3, 1.2e-3);
  }

  @Test
  void loadingMeetsItsErrorRateOnTheRigWithMoreBitsThanAnyOneOrder() {
    String rig = Bed.rig(folder, "samples-per-chip = 4; noise.snr-db = 36");
    Path room = folder.resolve("room.json");
    CalibrationFile.write(Calibrate.rig(rig, 0, Bed.job(1)), room);
    Setup loaded = Setup.open("dco-ofdm:load=" + room + ",ber=2e-3", null);
    Point point = Measure.run(loaded, rig, List.of(), 200, 3000, Bed.job(2)).rows().get(0).point();
    assertThat(point.tally().bitErrorRate().value()).isBetween(0.8e-3, 3.5e-3);
    List<Quality.Subcarrier> carriers = point.quality().subcarriers();
    assertThat(carriers.get(0).bits()).isGreaterThan(carriers.get(carriers.size() - 1).bits() + 1);
    int fewerBits = (loaded.scheme().bitsPerFrame() - 1) / 31;
    Setup uniform = Setup.open("dco-ofdm:bias=9,clip=6,m=" + (1 << fewerBits), null);
    assertThat(
            Simulate.run(
                    uniform,
                    ChannelSpec.of(room.toString()),
                    List.of(),
                    new StopRule(200, 3000),
                    Bed.job(1))
                .get(0)
                .tally()
                .bitErrorRate()
                .value())
        .isGreaterThan(3.5e-3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dco-ofdm",
        "aco-ofdm",
        "laco-ofdm",
        "pam",
        "oofdmnet-awgn-m2",
        "oofdmnet-awgn-m4:fec=cc-1/2"
      })
  @Tag(Bed.LONG)
  void carriesAFileOverARigWhoseClockIsOffAndThroughAnOscilloscope(String spec) throws IOException {
    Path file = folder.resolve("sent");
    byte[] sent = new byte[1000];
    new Random(1).nextBytes(sent);
    Storage.write(file, sent);
    Setup setup = Setup.open(spec, null);
    Send.run(
        file,
        setup,
        Bed.rig(
            folder,
            "samples-per-chip = 4; room.reference = 'factory-d1'; noise.snr-db = 32;"
                + " receiver.clock-offset-ppm = 300"),
        folder.resolve("copy"),
        Bed.job(1));
    assertThat(Files.readAllBytes(folder.resolve("copy"))).isEqualTo(sent);
    Oscilloscope scope = new Oscilloscope();
    scope.samplesPerChip = 10;
    scope.noise = 0.01;
    Path capture =
        scope.save(
            Encode.file(file, setup.scheme(), 10, new Encode.Shaping(1e6, 1, null), Progress.SILENT)
                .values(),
            1,
            folder.resolve("scope.csv"));
    assertThat(Decode.run(CaptureSpec.of(capture, 1e6), setup.scheme(), null, Bed.job(1)).file())
        .isEqualTo(sent);
  }

  @Test
  void resultsAndReportsHaveTheSymbolsFigures() throws IOException {
    JsonNode result =
        Cli.run(
                "simulate",
                "dco-ofdm:m=16",
                "--channel",
                "factory-d1",
                "--ebn0",
                "20,26",
                "--max-frames",
                "500",
                "--out",
                folder.toString(),
                "--json")
            .json();
    assertThat(result.at("/points/1/subcarrierSnrDb")).hasSize(31);
    assertThat(result.at("/points/0/evm").asDouble())
        .isCloseTo(2 * result.at("/points/1/evm").asDouble(), withinPercentage(5));
    assertThat(Files.readString(folder.resolve("report.html")))
        .contains("Received constellation, 26 dB", "peak power", "each subcarrier")
        .doesNotContain("Calibration");
    assertThat(
            Files.readAllLines(folder.resolve("results.csv")).stream()
                .map(line -> line.replaceAll("\"[^\"]*\"", "").split(",").length)
                .distinct())
        .hasSize(1);
  }
}
