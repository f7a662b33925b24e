package org.luxrig.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.signal.Fir;

class RecordedPairTest {
  private static final double[] TAPS = {0.1, 0.8, 0.4, -0.1, 0.05};
  private static final double DARK = 4e-4;
  private static final double BRIGHT = 12e-4;

  private static double[] bits(long seed, int count) {
    return new Random(seed).ints(count, 0, 2).asDoubleStream().toArray();
  }

  /**
   * Each level is held for {@code step} samples, and the noise has its stated variance per level.
   */
  private static double[] received(double[] tx, double step, double delay, double gain, long seed) {
    Random random = new Random(seed);
    double[] light = new double[tx.length];
    Arrays.setAll(
        light,
        n ->
            IntStream.range(0, Math.min(n + 1, TAPS.length))
                .mapToDouble(j -> TAPS[j] * tx[n - j])
                .sum());
    DoubleUnaryOperator at = time -> time < 0 || time >= tx.length ? 0 : light[(int) time];
    double[] rx = new double[(int) ((tx.length + delay + 20) * step)];
    for (int n = 0; n < rx.length; n++) {
      int sample = n;
      double level =
          IntStream.range(0, 16)
                  .mapToDouble(i -> at.applyAsDouble((sample + (i + 0.5) / 16) / step - delay))
                  .sum()
              / 16;
      double variance = (DARK + (BRIGHT - DARK) * level / StatUtils.sum(TAPS)) * step;
      rx[n] = 2 + gain * (level + Math.sqrt(variance) * random.nextGaussian());
    }
    return rx;
  }

  private static Calibration fit(double[] tx, double[] rx, double ratio, int taps) {
    return new RecordedPair(
            "tx.csv", new Series("tx", tx, 1e6), "rx.csv", new Series("rx", rx, 1e6 * ratio))
        .calibrate(taps);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0, 0, 1",
    "1, 0, 777, -3",
    "1, 0, -5000, 1e-6",
    "8, 0, 31.4, 1",
    "10, 5000, 1000.2, -1",
    "12.5, -5000, -3000.7, 1",
    "8, 35, 12.3, 1"
  })
  void recoversTapsNoiseAndClock(double ratio, double ppm, double delay, double gain) {
    double[] tx = bits(1, 30_000);
    double[] rx = received(tx, ratio * (1 + ppm * 1e-6), delay, gain, 2);

    Calibration calibration = fit(tx, rx, ratio, 0);

    Fit fit = calibration.measured();
    assertThat(Bed.errorDb(calibration.response().times(1 / gain).taps(), TAPS)).isLessThan(-30);
    assertThat(fit.noise().dark().value() / (gain * gain)).isCloseTo(DARK, withinPercentage(10));
    assertThat(fit.noise().bright().value() / (gain * gain))
        .isCloseTo(BRIGHT, withinPercentage(10));
    assertThat(fit.acquired().clockOffsetPpm()).isCloseTo(ppm, within(2.0));
    assertThat(fit.warnings()).isEmpty();
  }

  @Test
  void keepsTheFilesUnitsAndFindsTheLength() {
    double[] tx = bits(3, 20_000);
    double[] bipolar = Arrays.stream(tx).map(bit -> 4 * bit - 2).toArray();

    Calibration calibration = fit(bipolar, received(tx, 1, 40, 1, 4), 1, 0);

    assertThat(calibration.response().taps())
        .containsExactly(Fir.causal(TAPS).times(0.25).taps(), within(5e-4));
    assertThat(calibration.measured().offset())
        .isCloseTo(2 + StatUtils.sum(TAPS) / 2, within(1e-3));
    assertThat(calibration.measured().acquired().delayTaps()).isEqualTo(40);
    double brightLight = Math.sqrt(2) * StatUtils.sum(TAPS) / Math.sqrt(StatUtils.sumSq(TAPS));
    assertThat(calibration.measured().noise().zeta().value())
        .isCloseTo(Math.sqrt((BRIGHT / DARK - 1) / brightLight), withinPercentage(8));
  }

  @Test
  void followsAClockAtOneSampleAChip() {
    // A sum of sinusoids is known at every instant, so no interpolator has a hand in the truth.
    Random random = new Random(5);
    double[][] tones = new double[200][];
    Arrays.setAll(tones, i -> new double[] {2.5 * random.nextDouble(), 7 * random.nextDouble()});
    DoubleUnaryOperator wave =
        t -> Arrays.stream(tones).mapToDouble(tone -> Math.sin(tone[0] * t + tone[1])).sum() / 10;
    double[] tx = IntStream.range(0, 20_000).mapToDouble(wave::applyAsDouble).toArray();
    double[] rx =
        IntStream.range(0, 20_000)
            .mapToDouble(n -> wave.applyAsDouble(n / 1.004 - 90.3) + 0.01 * random.nextGaussian())
            .toArray();

    Fit fit = fit(tx, rx, 1, 0).measured();

    assertThat(fit.acquired().clockOffsetPpm()).isCloseTo(4000, within(1.0));
    assertThat(fit.nmseDb()).isCloseTo(-40, within(1.0));
  }

  @Test
  void aShortPeriodLimitsTheTapsAndASquareWaveIsRefused() {
    int[] prbs = {
      1, 1, 1, 1, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1, 1, 0, 0
    };
    double[] tx = IntStream.range(0, 9000).mapToDouble(n -> prbs[n % 31]).toArray();
    double[] square = IntStream.range(0, 9000).mapToDouble(n -> n % 20 < 10 ? 1 : 0).toArray();

    assertThat(Bed.errorDb(fit(tx, received(tx, 1, 7, 1, 1), 1, 0).response().taps(), TAPS))
        .isLessThan(-40);
    assertThatThrownBy(() -> fit(square, received(square, 1, 7, 1, 1), 1, 0))
        .hasMessageContaining("repeats every 20 samples");
  }

  @Test
  void roundingIsNotShotNoise() {
    double[] tx = bits(11, 5000);
    double[] rx =
        IntStream.range(0, 5000)
            .mapToDouble(n -> 1e7 + tx[n] + 0.3 * tx[Math.max(0, n - 1)])
            .toArray();

    Calibration calibration = fit(tx, rx, 1, 0);

    assertThat(calibration.response().taps()).containsExactly(new double[] {1, 0.3}, within(1e-5));
    assertThat(calibration.measured().offset()).isCloseTo(1e7, within(1e-4));
    assertThat(calibration.measured().noise().zeta().high()).isZero();
  }

  @Test
  void noiseIntervalsCoverTheTruth() {
    int trials = 60;
    long covered =
        IntStream.range(0, trials)
            .mapToObj(
                seed ->
                    fit(bits(seed, 3000), received(bits(seed, 3000), 1, 0, 1, 100 + seed), 1, 5)
                        .measured()
                        .noise())
            .filter(noise -> noise.dark().low() < DARK && DARK < noise.dark().high())
            .count();

    assertThat(covered)
        .isGreaterThanOrEqualTo(
            new BinomialDistribution(trials, 0.95).inverseCumulativeProbability(0.001));
  }

  @Test
  void warnsOfWhatSpoilsAFit() {
    double[] tx = bits(6, 20_000);
    double[] rx = received(tx, 1, 0, 1, 7);
    Random random = new Random(8);

    assertThat(
            fit(tx, Arrays.stream(rx).map(y -> Math.min(y, 3)).toArray(), 1, 0)
                .measured()
                .warnings())
        .anyMatch(w -> w.startsWith("saturation"));
    assertThat(
            fit(tx, Arrays.stream(rx).map(y -> y + random.nextGaussian()).toArray(), 1, 0)
                .measured()
                .warnings())
        .anyMatch(w -> w.startsWith("too little light"));
    double[] squared = Arrays.stream(rx).map(y -> Math.pow(y - 2, 2)).toArray();
    assertThat(fit(tx, squared, 1, 0).measured().findings())
        .anyMatch(w -> w.contains("responds weakly"));
    // Asking for a number of taps keeps to the plain model.
    assertThat(fit(tx, squared, 1, 8).measured().warnings())
        .anyMatch(w -> w.contains("not linear"));
    assertThat(fit(tx, rx, 1, 2).measured().warnings()).anyMatch(w -> w.contains("raise --taps"));
    assertThat(fit(tx, rx, 1, 2).response().taps())
        .containsExactly(new double[] {0.8, 0.4}, within(0.01));
  }

  @Test
  void refusesPairsThatCannotBeFitted() {
    double[] tx = bits(9, 10_000);

    assertThatThrownBy(() -> fit(tx, new double[10_000], 1, 0))
        .hasMessageContaining("rx.csv: every sample is zero");
    assertThatThrownBy(() -> fit(tx, received(bits(10, 10_000), 1, 0, 1, 1), 1, 0))
        .hasMessageContaining("rx.csv does not match tx.csv");
    assertThatThrownBy(() -> fit(tx, received(tx, 4, 0, 1, 1), 1, 0))
        .hasMessageContaining("--rx-rate");
    assertThatThrownBy(() -> fit(tx, bits(1, 100), 1, 0)).hasMessageContaining("too few");
  }

  @Test
  void fitsTheMeasuredUnderwaterLink() {
    SampleFile file = SampleFile.read(Bed.data("links/underwater-pam8.mat"));

    Calibration calibration =
        new RecordedPair("tx", file.choose("PAMTxSig", "tx"), "rx", file.choose("PAMRxSig", "rx"))
            .calibrate(0);

    assertThat(calibration.measured().nmseDb()).isLessThanOrEqualTo(-19.5);
    assertThat(calibration.measured().noise().bright().low())
        .isGreaterThan(calibration.measured().noise().dark().high());
    assertThat(calibration.response().precursors()).isPositive();
  }
}
