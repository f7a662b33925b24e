package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.FrontEnds;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.cli.Cli;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.RandomStreams;

/** Gaps in the samples, blockages and fades, and what each command says of them. */
class LinkFaultsTest {
  private static final String LINE = "ook:line=4b6b";
  private static final String VLCNET = "vlcnet-factory-d6";
  private static final double[] ROOM = {0.9, 0.4, 0.17};
  private static final double SNR_DB = 22;
  private static final MovingLink STILL = MovingLink.still(ROOM, SNR_DB);
  private static final double RATE_HZ = 4e6;

  @TempDir Path folder;

  private Cli run(double[] samples, Object... words) {
    Path capture =
        MovingLink.save(samples, folder.resolve("capture" + Arrays.hashCode(samples) + ".npy"));
    return Runs.cli(
        Stream.concat(
                Stream.of(words),
                Stream.of("--in", capture, "--rate", "4M", "--symbol-rate", "1M", "--json"))
            .toArray());
  }

  private static List<String> warnings(Cli result) {
    return result.err().lines().filter(line -> line.startsWith("warning")).toList();
  }

  private static JsonNode point(Cli result) throws IOException {
    return result.json().get("points").get(0);
  }

  private Path file() throws IOException {
    return Files.write(
        folder.resolve("sent.bin"), RandomStreams.bits(RandomStreams.of(1, "file", 0), 360));
  }

  @Tag(Bed.LONG)
  @ParameterizedTest
  @ValueSource(strings = {VLCNET, "ook", "ook:line=4b6b,fec=rs-15-11", "dco-ofdm:m=4"})
  void sixGapsLoseOnlyTheFramesOnThem(String scheme) throws IOException {
    int stride = Schemes.open(scheme).chipsPerFrame();
    int frames = Math.min(20_000, 400_000 / stride);
    double[] chips = MovingLink.waveform(folder, "encode", scheme, "--frames", frames);
    double[] samples =
        MovingLink.still(ROOM, scheme.startsWith("dco") ? 36 : SNR_DB).record(chips, 1);
    int[] missing = {1, 7, -13, 64, 250, 1001};
    int[] places = new int[missing.length];
    for (int i = 0; i < missing.length; i++) {
      // Each lies among the frames of another burst.
      places[i] = 4 * (42_000 * (i + 1) - 25_000 + 777 * i);
      samples = MovingLink.withGap(samples, places[i], missing[i]);
    }
    Cli result =
        run(samples, "measure", scheme, "--receiver", scheme.equals(VLCNET) ? "ml" : "best");
    JsonNode point = point(result);
    assertThat(point.get("frames").asInt()).isEqualTo(frames);
    int onGaps = IntStream.of(missing).map(count -> 3 + Math.max(0, count) / 4 / stride).sum();
    assertThat(point.get("frameErrors").asInt()).isLessThanOrEqualTo(onGaps);
    JsonNode events = point.get("events");
    assertThat(events.findValues("samples"))
        .extracting(JsonNode::asInt)
        .containsExactly(1, 7, 13, 64, 250, 1001);
    assertThat(events.get(2).get("kind").asText()).isEqualTo("repeated-samples");
    for (int i = 1; i < missing.length; i++) {
      assertThat(events.get(i).get("seconds").asDouble() * RATE_HZ)
          .isCloseTo(places[i], within(4.0 * (2 * stride + 100)));
    }
    assertThat(warnings(result)).singleElement().asString().contains("dropped samples");
  }

  /** The gaps fall in a heading's probe, in a header, before a preamble and in the last frames. */
  @ParameterizedTest
  @CsvSource({"41500, 9", "42600, 400", "44700, 37", "-500, 600", "-500, -600"})
  void findsEveryBurstWhereverAGapFalls(int chip, int missing) throws IOException {
    double[] chips = MovingLink.waveform(folder, "encode", LINE, "--frames", 2400);
    double[] samples =
        MovingLink.withGap(
            STILL.record(chips, 2),
            MovingLink.DELAY + 4 * Math.floorMod(chip, chips.length),
            missing);
    JsonNode point = point(run(samples, "measure", LINE, "--receiver", "soft"));
    assertThat(point.get("frames").asInt()).isEqualTo(2400);
    assertThat(point.get("frameErrors").asInt()).isLessThan(3 + Math.max(0, missing) / 4 / 18);
  }

  @Test
  void decodeAndMeasureNameDroppedSamples() throws IOException {
    Path sent = file();
    double[] chips = MovingLink.waveform(folder, "encode", LINE, "--in", sent);
    double[] samples = MovingLink.withGap(STILL.record(chips, 1), 26_000, 207);
    Cli decoded = run(samples, "decode", LINE, "--out", folder.resolve("copy"));
    assertThat(decoded.code()).isEqualTo(1);
    assertThat(decoded.err())
        .containsOnlyOnce("207 samples are missing at 6.")
        .doesNotContain("light");
    Cli measured = run(samples, "measure", LINE, "--sent", sent);
    assertThat(point(measured).get("frameErrors").asInt()).isBetween(2, 5);
    assertThat(warnings(measured))
        .singleElement()
        .asString()
        .contains("dropped samples")
        .doesNotContain("beam");
    Cli untracked = run(samples, "measure", LINE, "--sent", sent, "--track", "off");
    assertThat(point(untracked).get("fer").asDouble()).isGreaterThan(0.2);
    assertThat(warnings(untracked)).singleElement().asString().contains("dropped samples");
  }

  @Test
  void decodeSaysWhenTheLightWasInterrupted() throws IOException {
    double[] chips = MovingLink.waveform(folder, "encode", LINE, "--in", file());
    Cli result =
        run(
            STILL.dimmed(6000, 6500, 0).record(chips, 1),
            "decode",
            LINE,
            "--out",
            folder.resolve("copy"));
    assertThat(result.code()).isEqualTo(1);
    assertThat(result.err())
        .containsOnlyOnce("interrupted")
        .containsPattern("interrupted for (49|50|51)0 us at 6.0[45]")
        .doesNotContain("more light");
  }

  @Test
  void anotherRepeatFillsInWhatWasBlocked() throws IOException {
    Path sent = file();
    double[] once = MovingLink.waveform(folder, "encode", LINE, "--in", sent);
    double[] twice = DoubleStream.concat(Arrays.stream(once), Arrays.stream(once)).toArray();
    // Both blockages lie within one packet, so neither repeat can give it alone.
    MovingLink link = STILL.dimmed(3500, 3700, 0).dimmed(once.length + 3900, once.length + 4100, 0);
    run(link.record(twice, 1), "decode", LINE, "--out", folder.resolve("copy")).json();
    assertThat(folder.resolve("copy")).hasSameBinaryContentAs(sent);
  }

  /**
   * Each blockage erases more than the code could correct as errors, and no more than as erasures.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "ook:line=4b6b,fec=rs-15-11; +interleave-frames-30; 540; 22",
        "ook:line=manchester,fec=cc-1/2,k=64; +interleave-frames-16; 1200; 22",
        "dco-ofdm:m=4,fec=cc-1/2,k=56; +interleave-frames-16; 600; 34"
      })
  void anInterleaverBridgesABlockage(
      String spec, String interleaver, int blockedChips, double snrDb) throws IOException {
    MovingLink link = MovingLink.still(ROOM, snrDb).dimmed(8000, 8000 + blockedChips, 0);
    String spread = spec.replaceFirst("fec=[^,]*", "$0" + interleaver);
    int stride = Schemes.open(spec).chipsPerFrame();
    JsonNode plain =
        point(
            run(
                link.record(MovingLink.waveform(folder, "encode", spec, "--frames", 160), 1),
                "measure",
                spec));
    assertThat(plain.get("frameErrors").asInt())
        .isBetween((blockedChips - 200) / (stride + 4), blockedChips / stride + 2);
    JsonNode bridged =
        point(
            run(
                link.record(MovingLink.waveform(folder, "encode", spread, "--frames", 160), 1),
                "measure",
                spread));
    assertThat(bridged.get("frames").asInt()).isEqualTo(160);
    assertThat(bridged.get("frameErrors").asInt()).isZero();
    assertThat(bridged.get("events").findValuesAsText("kind")).containsExactly("interruption");
  }

  /** The second blockage takes the preamble, and the third leaves a part of the light. */
  @ParameterizedTest
  @CsvSource({"9000, 25000, 0, 820", "4300, 9000, 0, 240", "9000, 9700, 0.4, 3"})
  void aBlockageCostsOnlyItsOwnFrames(int from, int to, double left, int mostErrors)
      throws IOException {
    double[] chips = MovingLink.waveform(folder, "encode", LINE, "--frames", 1400);
    JsonNode point =
        point(
            run(
                MovingLink.still(ROOM, 26).dimmed(from, to, left).record(chips, 1),
                "measure",
                LINE,
                "--receiver",
                "soft"));
    assertThat(point.get("lostBursts").asInt()).isZero();
    assertThat(point.get("frameErrors").asInt()).isLessThan(mostErrors);
    assertThat(point.get("events").findValuesAsText("kind"))
        .containsExactly(left == 0 ? "interruption" : "fade");
    assertThat(point.get("events").get(0).get("durationSeconds").asDouble() * 1e6)
        .isCloseTo(to - from, within(600.0));
  }

  @ParameterizedTest
  @CsvSource({
    "fade, the light faded",
    "gap, 3 samples are missing at 11.",
    "blockage, the light was interrupted"
  })
  void calibrateLearnsNothingFromAFault(String fault, String said) throws IOException {
    double[] chips = MovingLink.waveform(folder, "probe", "--chips", 16_384);
    double[] samples =
        switch (fault) {
          case "fade" -> STILL.dimmed(chips.length * 6 / 10, chips.length, 0.5).record(chips, 1);
          case "gap" -> MovingLink.withGap(STILL.record(chips, 1), 46_000, 3);
          default -> STILL.dimmed(5000, 5150, 0).record(chips, 1);
        };
    Path file = folder.resolve("room.json");
    Cli result = run(samples, "calibrate", "--out", file);
    assertThat(warnings(result)).singleElement().asString().contains(said);
    Calibration calibration = CalibrationFile.read(file);
    assertThat(calibration.measured().noise().dark().value())
        .isCloseTo(STILL.variance(), Percentage.withPercentage(12));
    assertThat(calibration.measured().acquired().clockOffsetPpm()).isCloseTo(0, within(25.0));
    assertThat(Bed.errorDb(calibration.response().taps(), ROOM)).isLessThan(-30);
  }

  @ParameterizedTest
  @CsvSource({"fade, the light changed", "gap, 7 missing at sample 110"})
  void calibrateLearnsNothingFromAFaultInAPair(String fault, String said) throws IOException {
    double[] chips = new Random(1).ints(20_000, 0, 2).asDoubleStream().toArray();
    double[] samples =
        fault.equals("fade")
            ? STILL.dimmed(12_000, chips.length, 0.5).record(chips, 1)
            : MovingLink.withGap(STILL.record(chips, 1), MovingLink.DELAY + 4 * 11_050, 7);
    Path file = folder.resolve("room.json");
    Path tx = MovingLink.save(chips, folder.resolve("tx.npy"));
    Path rx = MovingLink.save(samples, folder.resolve("rx.npy"));
    Cli result =
        Runs.cli(
            "calibrate",
            "--tx",
            tx,
            "--tx-rate",
            "1M",
            "--rx",
            rx,
            "--rx-rate",
            "4M",
            "--out",
            file);
    assertThat(warnings(result)).singleElement().asString().contains(said);
    Calibration calibration = CalibrationFile.read(file);
    assertThat(calibration.measured().noise().dark().value())
        .isCloseTo(STILL.variance(), Percentage.withPercentage(12));
    assertThat(Bed.errorDb(calibration.response().taps(), ROOM)).isLessThan(-30);
  }

  @Tag(Bed.LONG)
  @Test
  void adaptLearnsNothingFromAFault() throws IOException {
    double[] chips = MovingLink.waveform(folder, "encode", VLCNET, "--frames", 600);
    double[] damaged = MovingLink.withGap(STILL.dimmed(8000, 9000, 0).record(chips, 1), 55_000, 7);
    Path model = folder.resolve("adapted.model");
    Cli adapted = run(damaged, "adapt", VLCNET, "--method", "mmse", "--out", model);
    assertThat(warnings(adapted))
        .singleElement()
        .asString()
        .contains("7 samples are missing", "interrupted", "Frames left out");
    JsonNode point = point(run(STILL.record(chips, 2), "measure", model, "--receiver", "net"));
    assertThat(point.get("frameErrors").asInt()).isZero();
    assertThat(point.get("predictedFer").asDouble()).isLessThan(1e-4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "led.bandwidth = '2 kHz' | too little bandwidth",
        "receiver.gain = 4 | saturation",
        "noise.snr-db = 3; receiver.gain = 0.03 | too little light",
        "noise.snr-db = 16; receiver.gain = 0.02; noise.tone.level-db = 5; noise.tone.frequency ="
            + " '23 kHz'; noise.tone.wander = '5 kHz'; noise.tone.wander-time = '0.5 ms' | a tone"
      })
  void measureNamesOneCause(String fault, String cause) throws IOException {
    String rig =
        Bed.rig(
            folder, "symbol-rate = '100 kHz'; samples-per-chip = 4; room.taps = [1.0]; " + fault);
    Cli result =
        Runs.cli(
            "measure", "ook", "--receiver", "soft", "--rig", rig, "--max-frames", 1000, "--json");
    assertThat(point(result).get("events")).isEmpty();
    assertThat(warnings(result)).singleElement().asString().contains(cause);
  }

  @Tag(Bed.LONG)
  @ParameterizedTest
  @EnumSource(names = {"COMPRESSING", "TONE"})
  void aStillLinkThatIsNotLinearOrWhiteShowsNoFault(FrontEnds kind) throws IOException {
    Path capture = new FrontEndCaptures(folder).of(VLCNET, 6000, kind, 1.2, 2);
    Cli result =
        Runs.cli(
            "measure", VLCNET, "--in", capture, "--rate", "4M", "--symbol-rate", "1M", "--json");
    assertThat(point(result).get("events")).isEmpty();
    assertThat(warnings(result)).noneMatch(warning -> warning.contains("during"));
  }

  @Tag(Bed.LONG)
  @Test
  void impulsesAndAToneAreNoChangeOfTheLink() throws IOException {
    Cli result =
        Runs.cli(
            "measure",
            VLCNET,
            "--rig",
            "virtual-harsh",
            "--receiver",
            "net",
            "--min-errors",
            "1M",
            "--max-frames",
            "15k",
            "--json");
    assertThat(point(result).get("events")).isEmpty();
  }

  @Test
  void sendFailsWithTheCauseOnce() throws IOException {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = '100 kHz'; samples-per-chip = 4; room.taps = [1.0]; led.bandwidth = '2"
                + " kHz'");
    Cli result =
        Runs.cli("send", file(), "--scheme", "ook:k=96", "--receiver", "hard", "--rig", rig);
    assertThat(result.code()).isEqualTo(1);
    assertThat(result.err()).containsOnlyOnce("too little bandwidth").doesNotContain("warning");
  }

  /** The light falls by 10 dB and recovers. No one code suits both ends of that. */
  @Tag(Bed.LONG)
  @Test
  void sendChangesItsCodeRateWithTheLink() throws IOException {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = '8 kHz'; samples-per-chip = 4; room.taps = [1.0, 0.3]; noise.snr-db ="
                + " 19; motion.fade = 0.7; motion.period = '60 s'");
    Path file = Files.write(folder.resolve("file"), new byte[40_000]);
    JsonNode adaptive = Runs.cli("send", file, "--rig", rig, "--json").json();
    assertThat(adaptive.get("schemes").size()).isGreaterThan(2);
    for (String fixed : List.of(Send.USUAL_SCHEMES.get(0), Send.USUAL_SCHEMES.get(2))) {
      Cli result = Runs.cli("send", file, "--scheme", fixed, "--rig", rig, "--json");
      assertThat(result.code() == 0 ? result.json().get("goodput").asDouble() : 0)
          .isLessThan(adaptive.get("goodput").asDouble());
    }
  }

  @Test
  void sendStartsWithACodeThatSuitsADimLink() throws IOException {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = '100 kHz'; samples-per-chip = 4; room.taps = [1.0]; noise.snr-db = 9");
    JsonNode sent = Runs.cli("send", file(), "--rig", rig, "--json").json();
    assertThat(sent.get("schemes").findValuesAsText("scheme"))
        .allMatch(spec -> spec.contains("fec=cc"));
  }
}
