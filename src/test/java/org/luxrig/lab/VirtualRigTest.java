package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.NoSignalException;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.calibration.Fit;
import org.luxrig.channel.Channel;
import org.luxrig.report.Report;
import org.luxrig.rig.RigFile;
import org.luxrig.run.Point;
import org.luxrig.run.Tally;

/** The link and the calibration, against what a virtual rig's file says. */
class VirtualRigTest {
  private static final String FAST = "room.reference = 'factory-d6'; ";
  private static final String SLOW =
      "symbol-rate = 8000; room.taps = [0.9219, 0.3088, 0.1769, 0.1412, 0.0539, 0.0228, 0.0080]; ";
  private static final String NOISE = "noise.snr-db = 18; noise.zeta = 0.7; receiver.gain = 0.15; ";

  @TempDir Path folder;

  @ParameterizedTest(name = "{1}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "fast | seed = 1 | 0 | 0 | 1",
        "fast | receiver.delay = '1234.56 ns' | 0 | 0 | 1",
        "fast | receiver.clock-offset-ppm = 5000 | 5000 | 0 | 1",
        "fast | receiver.clock-offset-ppm = -5000; receiver.delay = '5 us' | -5000 | 0 | 1",
        "fast | receiver.inverted = true; receiver.clock-offset-ppm = 12 | 12 | 0 | -1",
        "fast | receiver.ac-coupling = '100 kHz' | 0 | 0 | 1",
        "fast | receiver.adc-bits = 8; board.memory = 1024 | 0 | 0 | 1",
        "slow | ambient.level = 1; ambient.flicker = 0.8; receiver.offset = 0.3 | 0 | 1 | 1",
        "slow | ambient.level = 1; ambient.flicker = 0.8; ambient.mains = 60.1;"
            + " receiver.ac-coupling = 10; receiver.inverted = true; receiver.clock-offset-ppm ="
            + " 4000 | 4000 | 1 | -1",
        "slow | ambient.level = 1; ambient.flicker = 0.8; ambient.mains = 49.9; receiver.offset ="
            + " 0.3; receiver.clock-offset-ppm = -5000 | -5000 | 1 | 1"
      })
  @Tag(Bed.LONG)
  void calibratesToTheTruthAndPredictsTheMeasurement(
      String speed, String impairment, double ppm, double ambient, int sign) {
    double[] room = speed.equals("fast") ? Bed.D6 : Bed.D1;
    double norm = 0.15 / StatUtils.sum(room);
    double thermal = norm * norm / Math.pow(10, 1.8);
    double shot = thermal * 0.49 * Math.sqrt(2) * StatUtils.sum(room);
    String rig = Bed.rig(folder, (speed.equals("fast") ? FAST : SLOW) + NOISE + impairment);

    Report report =
        Measure.run(Setup.open("ook:line=4b6b", "best"), rig, List.of(), 150, 40_000, Bed.job(1));

    Calibration calibration = report.rooms().get(0).calibration();
    Fit fit = calibration.measured();
    assertThat(Bed.errorDb(calibration.response().times(sign / norm).taps(), room)).isLessThan(-30);
    assertThat(fit.noise().dark().value())
        .isCloseTo(thermal + ambient * shot, withinPercentage(10));
    assertThat(fit.noise().bright().value())
        .isCloseTo(thermal + (1 + ambient) * shot, withinPercentage(10));
    assertThat(fit.acquired().clockOffsetPpm()).isCloseTo(ppm, within(20.0));
    assertThat(fit.warnings())
        .noneMatch(warning -> warning.startsWith("poor") || warning.startsWith("saturation"));
    Point point = report.rows().get(0).point();
    assertThat(point.tally().lostBursts()).isZero();
    assertThat(
            point.tally().frameErrorRate().value()
                / point.onRig().predicted().frameErrorRate().value())
        .isBetween(0.5, 2.0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e3, 3e3, 2e4, 1.1e5, 4e5, 3e6})
  @Tag(Bed.LONG)
  void removesFlickerAtAnySymbolRate(double rateHz) {
    String dark =
        "symbol-rate = "
            + rateHz
            + "; samples-per-chip = 4; room.taps = [1.0, 0.3]; noise.snr-db = 15; receiver.gain ="
            + " 0.08; receiver.offset = 0.2; ";
    Function<String, Tally> measure =
        rig ->
            Measure.run(
                    Setup.open("ook", null),
                    Bed.rig(folder, rig),
                    List.of(),
                    300,
                    30_000,
                    Bed.job(2))
                .rows()
                .get(0)
                .point()
                .tally();

    Tally flickering = measure.apply(dark + "ambient.level = 3; ambient.flicker = 0.9");

    assertThat(flickering.lostBursts()).isZero();
    assertThat(flickering.frameErrorRate().value() / measure.apply(dark).frameErrorRate().value())
        .isBetween(0.6, 1.6);
  }

  /** A one-pole LED, averaged over a chip that begins a little late, by plain integration. */
  @Test
  void findsTheResponseOfASlowLed() {
    double tau = 1e8 / (2 * Math.PI * 2e7);
    DoubleUnaryOperator step = t -> t < 0 ? 0 : 1 - Math.exp(-t / tau);
    double[] truth = {0};
    for (double late = 0; late < 1; late += 0.002) {
      double start = late - 1;
      double[] taps = new double[12];
      Arrays.setAll(
          taps,
          j ->
              IntStream.range(0, 200)
                      .mapToDouble(i -> start + j + (i + 0.5) / 200)
                      .map(t -> step.applyAsDouble(t) - step.applyAsDouble(t - 1))
                      .sum()
                  / 800);
      truth = StatUtils.sumSq(taps) > StatUtils.sumSq(truth) ? taps : truth;
    }

    Calibration calibration =
        Calibrate.rig(
            Bed.rig(
                folder,
                "room.taps = [1]; led.bandwidth = '20 MHz'; noise.snr-db = 26;"
                    + " receiver.clock-offset-ppm = 300"),
            0,
            Bed.job(3));

    assertThat(Bed.errorDb(calibration.response().taps(), truth)).isLessThan(-30);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void findsTheClockBehindAnLedAHundredTimesTooSlow(long seed) {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = 1e6; samples-per-chip = 4; room.taps = [1]; led.bandwidth = 1e4;"
                + " noise.snr-db = 30");

    Calibration calibration = Calibrate.rig(rig, 0, Bed.job(seed));

    assertThat(calibration.measured().acquired().clockOffsetPpm()).isCloseTo(0, within(20.0));
    assertThat(calibration.bandwidthHz().orElseThrow()).isCloseTo(1e4, withinPercentage(10));
  }

  @ParameterizedTest
  @CsvSource({"30, 25", "200, 12", "1000, 25"})
  void findsTheCornerOfTheAcCoupling(double cornerHz, double snrDb) {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = 1e5; room.taps = [1]; receiver.gain = 0.1; noise.snr-db = "
                + snrDb
                + "; receiver.ac-coupling = "
                + cornerHz);

    Fit fit = Calibrate.rig(rig, 0, Bed.job(1)).measured();

    assertThat(fit.acquired().couplingPerTap() * 1e5 / (2 * Math.PI))
        .isCloseTo(cornerHz, withinPercentage(10));
  }

  @Test
  void aCalibrationServesAsARoom() {
    Calibration first = Calibrate.rig(Bed.rig(folder, FAST + NOISE), 0, Bed.job(4));
    CalibrationFile.write(first, folder.resolve("room.json"));

    Channel again =
        Calibrate.rig(
                Bed.rig(folder, "room.calibration = 'room.json'; receiver.gain = 0.15"),
                0,
                Bed.job(5))
            .channel();

    assertThat(Bed.errorDb(again.response().taps(), Bed.D6)).isLessThan(-30);
    assertThat(again.darkVariance()).isCloseTo(Math.pow(10, -1.8), withinPercentage(10));
    assertThat(again.shotVariance() / again.darkVariance())
        .isCloseTo(0.49 * Math.sqrt(2), withinPercentage(15));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "receiver.gain = 0.9; noise.snr-db = 40 | saturation",
        "noise.snr-db = 3; receiver.gain = 0.05 | too little light",
        "receiver.adc-bits = 4; noise.snr-db = 40 | too little light for the ADC",
        "led.curve = [[0, 0], [0.3, 0.8], [1, 1]]; noise.snr-db = 30 | not linear"
      })
  @Tag(Bed.LONG)
  void warnsOfABadRig(String settings, String warning) {
    List<String> warnings = new ArrayList<>();
    Calibrate.rig(Bed.rig(folder, settings), 0, Bed.job(6, warnings));

    assertThat(warnings).anyMatch(text -> text.contains(warning));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "receiver.gain = 0; receiver.offset = 0 | every sample is zero",
        "receiver.offset = 3 | saturation",
        "noise.snr-db = -50; receiver.gain = 0.0001 | too little light",
        "led.curve = [[0, 0], [1, 0]]; symbol-rate = 5000; ambient.level = 1; ambient.flicker = 1 |"
            + " too little light"
      })
  void saysWhyNoBurstIsFound(String settings, String cause) {
    assertThatThrownBy(() -> Calibrate.rig(Bed.rig(folder, settings), 0, Bed.job(7)))
        .isInstanceOf(NoSignalException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"virtual", "virtual-d1", "virtual-bench", "virtual-office"})
  void everyShippedRigCalibratesWithoutWarning(String rig) {
    assertThat(Calibrate.rig(rig, 0, Bed.job(8)).measured().warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"uno", "pico", "split", "pi-gpio", "pi-dac", "sound"})
  void everyShippedHardwareRigHasValidKeys(String rig) {
    assertThat(RigFile.load(rig).prepare()).isNotNull();
  }

  @Test
  void theReportKeepsUsersTextAsText() {
    Report measured =
        Measure.run(Setup.open("ook", null), "virtual", List.of(0.5, 1.0), 10, 2000, Bed.job(9));
    Report report =
        new Report(
            "<script>a</script>", List.of("<img src=x>"), "<b>", measured.rows(), measured.rooms());

    assertThat(report.toHtml(Progress.SILENT))
        .contains("&lt;script&gt;", "<svg")
        .doesNotContain("<script", "<img", "<b>", "href=");
  }
}
