package org.luxrig.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;

/** Short tables of an LED's curve, and short patterns that a generator looped. */
class SmallRecordingsTest {
  private static Calibration fit(double[] tx, double[] rx, double rxRate) {
    return new RecordedPair("tx", new Series("tx", tx, 1e6), "rx", new Series("rx", rx, rxRate))
        .calibrate(0);
  }

  /** The reading that a calibration gives for a steady drive. */
  private static double reading(Calibration calibration, double drive) {
    return calibration.measured().offset()
        + calibration.response().sum() * calibration.curve().at(drive);
  }

  @Test
  void aDatasheetsSevenRowsAreTheCurve() {
    double[] current = {50, 100, 150, 200, 250, 300, 350};
    double[] flux = Arrays.stream(current).map(Math::sqrt).toArray();
    Calibration calibration = fit(current, flux, 1e6);
    for (int i = 0; i < current.length; i++) {
      assertThat(reading(calibration, current[i])).isCloseTo(flux[i], within(1e-9));
    }
    assertThat(
            CalibrationFile.parse(
                    "c",
                    CalibrationFile.toJson(calibration).toString().getBytes(StandardCharsets.UTF_8))
                .curve()
                .drives())
        .containsExactly(current);
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 120, 250})
  void aNoisyTableInAnyOrderGivesARisingCurve(int rows) {
    Random random = new Random(rows);
    double[] drive = random.doubles(rows).toArray();
    double[] light =
        Arrays.stream(drive)
            .map(x -> 3 - 2 * Math.tanh(2 * x) + 0.01 * random.nextGaussian())
            .toArray();
    Calibration calibration = fit(drive, light, 1e6);
    assertThat(calibration.curve().isMonotonic()).isTrue();
    for (double x = 0.2; x < 0.85; x += 0.1) {
      assertThat(reading(calibration, x)).isCloseTo(3 - 2 * Math.tanh(2 * x), within(0.04));
    }
    assertThat(calibration.measured().noise().dark().value()).isBetween(0.4e-4, 2.5e-4);
  }

  @Test
  void aShortWaveformIsNotTakenForATable() {
    double[] levels = new Random(1).doubles(100).toArray();
    double[] later = IntStream.range(0, 100).mapToDouble(n -> levels[Math.max(0, n - 2)]).toArray();
    assertThatThrownBy(() -> fit(levels, later, 1e6))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("100 samples are too few");
  }

  @ParameterizedTest
  @CsvSource({"63, 4", "100, 2", "127, 30", "1000, 5"})
  void aLoopedPatternIsFittedOverTheWholeCapture(int length, int periods) {
    Random random = new Random(length);
    double[] pattern = random.ints(length, 0, 2).asDoubleStream().toArray();
    double[] taps = {0.8, 0.5, 0.2};
    double[] rx = new double[5 * length * periods];
    for (int n = 0; n < rx.length; n++) {
      int chip = (n + 143) / 5;
      rx[n] =
          IntStream.range(0, 3).mapToDouble(lag -> taps[lag] * pattern[(chip - lag) % length]).sum()
              + 0.05 * random.nextGaussian();
    }
    Calibration calibration = fit(pattern, rx, 5e6);
    assertThat(Bed.errorDb(calibration.response().taps(), taps)).isLessThan(-28);
    assertThat(calibration.measured().warnings()).isEmpty();
  }

  private static Calibration fit(String file, String tx, String rx, double rxRate) {
    SampleFile data = SampleFile.read(Bed.data(file));
    return fit(data.choose(tx, "tx").values(), data.choose(rx, "rx").values(), rxRate);
  }

  @Test
  void aMeasuredSweepGivesItsCurrents() {
    Calibration calibration = fit("links/led-current-121-rows.mat", "VDC", "DC", 1e6);
    Map.of(2.5, 0.3, 2.7, 0.9, 2.8, 1.8, 3.0, 4.5)
        .forEach(
            (volts, milliamps) ->
                assertThat(1e3 * reading(calibration, volts)).isCloseTo(milliamps, within(0.1)));
  }

  @Test
  void aMeasuredLoopFitsAsWellAsTheReference() {
    assertThat(fit("links/looped-ook.mat", "signal", "sinal_recebido", 5e6).measured().nmseDb())
        .isLessThan(-17.63);
  }
}
