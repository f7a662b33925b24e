package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.Oscilloscope;
import org.luxrig.Progress;
import org.luxrig.adapt.Method;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.cli.Cli;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.format.Storage;
import org.luxrig.run.Point;
import org.luxrig.scheme.Schemes;

class OscilloscopeRouteTest {
  private static final String OOK = "ook:line=4b6b";
  private static final String VLCNET = "vlcnet-factory-d6";

  @TempDir Path folder;

  private byte[] file(int bytes) {
    byte[] content = new byte[bytes];
    new Random(bytes).nextBytes(content);
    Storage.write(folder.resolve("sent.bin"), content);
    return content;
  }

  private double[] encode(String scheme) {
    return Encode.file(
            folder.resolve("sent.bin"),
            Schemes.open(scheme),
            Encode.DEFAULT_GUARD,
            new Encode.Shaping(1e6, 1, null),
            Progress.SILENT)
        .values();
  }

  private CaptureSpec record(Oscilloscope scope, double[] waveform) {
    Path file = folder.resolve("capture" + scope.seed + ".npy");
    SeriesWriter.to(file).write(new Series("rx", scope.record(waveform, 1), null));
    return new CaptureSpec(
        new Calibrate.Recording(file, null, scope.rateHz()), scope.symbolRateHz, false, null);
  }

  private Decode decode(String scheme, Oscilloscope scope) {
    return Decode.run(record(scope, encode(scheme)), Schemes.open(scheme), null, Bed.job(1));
  }

  private static Arguments with(String name, Consumer<Oscilloscope> change) {
    return Arguments.of(Named.of(name, change));
  }

  static Stream<Arguments> impairments() {
    return Stream.of(
        with("all at once", scope -> {}),
        with(
            "a pause of 2 chips",
            scope -> {
              scope.pauseChips = 2;
              scope.periods = 1.3;
            }),
        with(
            "a pause of 900 chips",
            scope -> {
              scope.pauseChips = 900;
              scope.periods = 1.3;
            }),
        with("2 samples a chip", scope -> scope.samplesPerChip = 2),
        with("61.7 samples a chip", scope -> scope.samplesPerChip = 61.7),
        with("a slow clock", scope -> scope.ppm = -4500),
        with(
            "upright and DC-coupled",
            scope -> {
              scope.gain = 3e-3;
              scope.couplingPerChip = 0;
            }),
        with("tight coupling", scope -> scope.couplingPerChip = 5e-3),
        with(
            "10 kBd",
            scope -> {
              scope.symbolRateHz = 1e4;
              scope.couplingPerChip = 2e-3;
            }),
        with(
            "100 kBd under strong flicker",
            scope -> {
              scope.symbolRateHz = 1e5;
              scope.flicker = 2;
            }),
        with(
            "400 kBd under strong flicker",
            scope -> {
              scope.symbolRateHz = 4e5;
              scope.flicker = 2;
            }),
        with("a slow LED", scope -> scope.bandwidthPerChip = 0.12),
        with("an echo beyond the guard", scope -> scope.echoChips = 13.6),
        with("a saturating LED", scope -> scope.led = drive -> Math.tanh(1.4 * drive)),
        with(
            "played once, between darkness",
            scope -> {
              scope.loops = false;
              scope.start = -0.3;
              scope.periods = 1.5;
            }),
        with(
            "played once, cut to size",
            scope -> {
              scope.loops = false;
              scope.start = 0;
              scope.periods = 1;
            }),
        with(
            "no whole repeat",
            scope -> {
              scope.start = 0.6;
              scope.periods = 1.15;
            }),
        with(
            "begun within the heading",
            scope -> {
              scope.start = 0.03;
              scope.periods = 1.25;
            }));
  }

  @ParameterizedTest
  @MethodSource("impairments")
  @Tag(Bed.LONG)
  void carriesAFileIntact(Consumer<Oscilloscope> change) {
    byte[] sent = file(600);
    for (String scheme : List.of(OOK, VLCNET)) {
      Oscilloscope scope = new Oscilloscope();
      change.accept(scope);
      Decode decoded = decode(scheme, scope);
      assertThat(decoded.file()).isEqualTo(sent);
      assertThat(decoded.calibration().measured().acquired().clockOffsetPpm())
          .isCloseTo(scope.ppm, within(40.0));
    }
  }

  @ParameterizedTest
  @CsvSource({"0, ook", "1, 'ook:line=manchester,k=1'", "9000, 'ook:line=4b6b,k=96,guard=none'"})
  void carriesFilesOfAnyLength(int bytes, String scheme) {
    byte[] sent = file(bytes);
    assertThat(decode(scheme, new Oscilloscope()).file()).isEqualTo(sent);
  }

  @Test
  void theNetworkGetsAnAdapterFromTheProbes() {
    byte[] sent = file(300);
    Decode decoded =
        Decode.run(
            record(new Oscilloscope(), encode(VLCNET)), Schemes.open(VLCNET), "net", Bed.job(1));
    assertThat(decoded.file()).isEqualTo(sent);
  }

  @Test
  void repeatsMakeUpForNoiseThatOneCannotBear() {
    byte[] sent = file(600);
    Oscilloscope scope = new Oscilloscope();
    scope.noise = 0.45;
    scope.start = 0;
    scope.periods = 1;
    assertThatThrownBy(() -> decode(OOK, scope))
        .isInstanceOf(NoSignalException.class)
        .hasMessageContaining("failed their checksums");
    scope.periods = 12;
    assertThat(decode(OOK, scope).file()).isEqualTo(sent);
  }

  @Test
  void saysHowLongToRecordWhenFramesAreMissing() {
    file(600);
    Oscilloscope scope = new Oscilloscope();
    scope.start = 0;
    scope.periods = 0.7;
    assertThatThrownBy(() -> decode(OOK, scope))
        .isInstanceOf(NoSignalException.class)
        .hasMessageContainingAll("holds only", "Record at least");
  }

  @Test
  void namesTheWrongSchemeAndTheWrongRate() {
    file(100);
    CaptureSpec capture = record(new Oscilloscope(), encode(OOK));
    assertThatThrownBy(() -> Decode.run(capture, Schemes.open(VLCNET), null, Bed.job(1)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("not those of vlcnet");
    assertThatThrownBy(
            () ->
                Decode.run(
                    new CaptureSpec(capture.recording(), 0.8e6, false, null),
                    Schemes.open(OOK),
                    null,
                    Bed.job(1)))
        .isInstanceOf(NoSignalException.class)
        .hasMessageContainingAll("no burst found", "--symbol-rate");
    assertThatThrownBy(
            () ->
                Decode.run(
                    new CaptureSpec(capture.recording(), 2e6, false, null),
                    Schemes.open(OOK),
                    null,
                    Bed.job(1)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("samples a chip are 1.25");
  }

  private double[] randomFrames(String scheme, int frames, long seed) {
    return Encode.randomFrames(
            frames,
            Schemes.open(scheme),
            Encode.DEFAULT_GUARD,
            new Encode.Shaping(1e6, 1, null),
            Bed.job(seed))
        .values();
  }

  @Test
  void measuresUncodedKeyingAtTheTextbookRate() {
    Oscilloscope scope = new Oscilloscope();
    scope.samplesPerChip = 16;
    scope.bandwidthPerChip = 50;
    scope.echoGain = 0;
    scope.noise = 0.88;
    Point point =
        MeasureRecorded.capture(
                Setup.open("ook", null), record(scope, randomFrames("ook", 2000, 1)), Bed.job(1))
            .rows()
            .get(0)
            .point();
    // The mean of 16 samples has a quarter of their deviation, and the threshold is half a chip
    // away.
    double expected = Bed.tail(0.5 / (scope.noise / 4));
    assertThat(point.tally().frames()).isBetween(2 * 2000L, 3 * 2000L);
    assertThat(point.tally().bitErrorRate().value()).isBetween(0.85 * expected, 1.5 * expected);
    assertThat(point.onRig().predicted().bitErrorRate().value())
        .isBetween(0.6 * expected, 1.7 * expected);
  }

  @Test
  void measuresAFileThatDoesNotDecodeOnlyAgainstTheOriginal() {
    file(600);
    Oscilloscope scope = new Oscilloscope();
    scope.noise = 0.55;
    CaptureSpec capture = record(scope, encode(OOK));
    Setup setup = Setup.open(OOK, null);
    assertThatThrownBy(() -> MeasureRecorded.capture(setup, capture, Bed.job(1)))
        .hasMessageContaining("--sent");
    CaptureSpec known =
        new CaptureSpec(capture.recording(), 1e6, false, folder.resolve("sent.bin"));
    Point point = MeasureRecorded.capture(setup, known, Bed.job(1)).rows().get(0).point();
    assertThat(point.tally().frameErrorRate().value())
        .isCloseTo(point.onRig().predicted().frameErrorRate().value(), withinPercentage(35));
    file(601);
    assertThatThrownBy(() -> MeasureRecorded.capture(setup, known, Bed.job(1)))
        .hasMessageContaining("not the file");
  }

  @Test
  void adaptsToOneCaptureAndIsMeasuredOnlyOnAnother() {
    Oscilloscope scope = new Oscilloscope();
    scope.noise = 0.08;
    scope.echoGain = 0.6;
    scope.periods = 1.2;
    CaptureSpec training = record(scope, randomFrames(VLCNET, 1500, 1));
    scope.seed = 2;
    CaptureSpec exam = record(scope, randomFrames(VLCNET, 1500, 2));
    Setup adapted =
        new Setup(
            "adapted", Adapt.toCapture(VLCNET, training, Method.MMSE, Bed.job(1)).model(), "net");
    long before =
        MeasureRecorded.capture(Setup.open(VLCNET, null), exam, Bed.job(1))
            .rows()
            .get(0)
            .point()
            .tally()
            .frameErrors();
    long after =
        MeasureRecorded.capture(adapted, exam, Bed.job(1))
            .rows()
            .get(0)
            .point()
            .tally()
            .frameErrors();
    assertThat(before).isGreaterThan(300);
    assertThat(after).isLessThan(before / 30);
    assertThatThrownBy(() -> MeasureRecorded.capture(adapted, training, Bed.job(1)))
        .hasMessageContaining("adapted on these very samples");
  }

  @Test
  void aProbeGivesTheChannelAndTheCurveThatPredistortionUndoes() {
    Oscilloscope scope = new Oscilloscope();
    scope.led = drive -> Math.tanh(2 * drive) / Math.tanh(2);
    scope.couplingPerChip = 1e-3;
    Calibration calibration =
        Calibrate.capture(
            record(
                scope,
                Encode.probe(1 << 14, new Encode.Shaping(null, 1, null), Progress.SILENT).values()),
            0,
            Bed.job(1));
    assertThat(calibration.response().sum())
        .isCloseTo(scope.gain * (1 + scope.echoGain), withinPercentage(3));
    assertThat(calibration.measured().acquired().couplingPerTap())
        .isCloseTo(2 * Math.PI * 1e-3, withinPercentage(10));
    assertThat(calibration.measured().nmseDb()).isLessThan(-22);
    for (double drive = 0; drive <= 1; drive += 0.05) {
      assertThat(calibration.curve().at(drive))
          .isCloseTo(scope.led.applyAsDouble(drive), within(0.015));
    }
    CalibrationFile.write(calibration, folder.resolve("led.json"));
    Series straightened =
        Encode.probe(
            1 << 14, new Encode.Shaping(null, 1, folder.resolve("led.json")), Progress.SILENT);
    assertThat(
            Calibrate.capture(record(scope, straightened.values()), 0, Bed.job(1))
                .curve()
                .isStraight())
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "npy", "mat", "wav", "sigmf-meta"})
  void worksFromTheCommandLineThroughEveryFormat(String extension) throws IOException {
    byte[] sent = file(200);
    String wave = folder.resolve("wave." + extension).toString();
    JsonNode made =
        Cli.run(
                "encode",
                OOK,
                "--in",
                folder.resolve("sent.bin").toString(),
                "--symbol-rate",
                "100k",
                "--out",
                wave,
                "--json")
            .json();
    assertThat(made.get("sampleRate").asDouble()).isEqualTo(4e5);
    double[] values = SampleFile.read(Path.of(wave)).series().get(0).values();
    double low = StatUtils.min(values);
    double range = StatUtils.max(values) - low;
    Oscilloscope scope = new Oscilloscope();
    scope.symbolRateHz = 1e5;
    scope.samplesPerChip = 10;
    String capture =
        scope
            .save(
                Arrays.stream(values).map(value -> (value - low) / range).toArray(),
                4,
                folder.resolve("scope.csv"))
            .toString();
    Path out = folder.resolve("out.bin");
    JsonNode result =
        Cli.run(
                "decode",
                OOK,
                "--in",
                capture,
                "--symbol-rate",
                "100kHz",
                "--out",
                out.toString(),
                "--json")
            .json();
    assertThat(Files.readAllBytes(out)).isEqualTo(sent);
    assertThat(result.get("inverted").asBoolean()).isTrue();
  }

  @Test
  void aProbeAlsoServesAsTheTxOfAPair() throws IOException {
    String probe = folder.resolve("probe.csv").toString();
    Cli.run("probe", "--symbol-rate", "1M", "--out", probe, "--json").json();
    Oscilloscope scope = new Oscilloscope();
    scope.flicker = 0;
    scope.samplesPerChip = 6.3;
    String capture =
        scope
            .save(
                SampleFile.read(Path.of(probe)).series().get(0).values(),
                1,
                folder.resolve("scope.csv"))
            .toString();
    JsonNode fit =
        Cli.run(
                "calibrate",
                "--tx",
                probe,
                "--rx",
                capture,
                "--out",
                folder.resolve("room.json").toString(),
                "--json")
            .json();
    assertThat(fit.get("clockOffsetPpm").asDouble()).isCloseTo(800, within(5.0));
    assertThat(fit.get("nmseDb").asDouble()).isLessThan(-22);
  }
}
