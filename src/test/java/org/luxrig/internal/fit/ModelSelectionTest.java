package org.luxrig.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.Fit;
import org.luxrig.calibration.RecordedPair;
import org.luxrig.format.Series;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.NoiseStates;

/** What calibration learns from pairs whose truth is written out here. */
class ModelSelectionTest {
  private static final double NOISE = 0.02;
  private final Random random = new Random(1);

  private double[] levels(int count) {
    return random.ints(count, 0, 8).mapToDouble(level -> level / 7.0).toArray();
  }

  private static double[] pole(double[] input, double kept) {
    double[] output = input.clone();
    for (int n = 1; n < output.length; n++) {
      output[n] = kept * output[n - 1] + (1 - kept) * input[n];
    }
    return output;
  }

  private static double[] clipped(double[] tx) {
    return pole(Arrays.stream(pole(tx, 0.5)).map(x -> Math.min(x, 0.65)).toArray(), 0.3);
  }

  private Calibration calibrate(double[] tx, double[] clean, IntToDoubleFunction more) {
    double[] rx =
        IntStream.range(0, tx.length)
            .mapToDouble(n -> clean[n] + NOISE * random.nextGaussian() + more.applyAsDouble(n))
            .toArray();
    return new RecordedPair("tx", new Series("tx", tx, 1e6), "rx", new Series("rx", rx, 1e6))
        .calibrate(0);
  }

  @Test
  void aPlainLinkKeepsAPlainModel() {
    double[] tx = levels(40_000);

    Calibration fitted = calibrate(tx, pole(tx, 0.5), n -> 0);

    assertThat(fitted.learned()).isNull();
    assertThat(fitted.measured().findings()).isEmpty();
  }

  @Test
  void fitsAnAmplifierThatClipsBetweenPolesDownToTheNoise() {
    double[] tx = levels(40_000);
    double[] clean = clipped(tx);
    double floorDb = 10 * Math.log10(NOISE * NOISE / (StatUtils.variance(clean) + NOISE * NOISE));

    Fit fit = calibrate(tx, clean, n -> 0).measured();

    assertThat(fit.nmseDb()).isCloseTo(floorDb, within(0.4)).isLessThan(fit.linearNmseDb() - 2);
    assertThat(fit.findings()).singleElement().asString().startsWith("the amplifier");
  }

  @Test
  void namesATonesFrequency() {
    double[] tx = levels(40_000);

    Fit fit = calibrate(tx, pole(tx, 0.5), n -> 0.1 * Math.sin(2 * Math.PI * 0.137 * n)).measured();

    assertThat(fit.findings()).anyMatch(finding -> finding.startsWith("a tone at 137 kHz"));
    assertThat(fit.warnings()).isEmpty();
  }

  @Test
  void findsHowOftenImpulsesCome() {
    double[] tx = levels(100_000);

    Calibration fitted =
        calibrate(
            tx,
            pole(tx, 0.5),
            n -> random.nextInt(200) == 0 ? 15 * NOISE * random.nextGaussian() : 0);

    NoiseStates states = LearnedLink.of(fitted.channel()).noise().states();
    assertThat(states.shares()[2]).isCloseTo(0.005, within(0.0015));
    assertThat(states.variances()[2] / states.variances()[0]).isBetween(150.0, 350.0);
    assertThat(fitted.measured().findings()).anyMatch(finding -> finding.contains("heavy tails"));
  }

  @Test
  void leavesOutAndNamesATailThatDoesNotBelong() {
    double[] tx = levels(40_000);
    double[] clean = pole(tx, 0.5);
    double floorDb = 10 * Math.log10(NOISE * NOISE / StatUtils.variance(clean));
    System.arraycopy(pole(levels(1000), 0.5), 0, clean, 39_000, 1000);

    Fit fit = calibrate(tx, clean, n -> 0).measured();

    assertThat(fit.nmseDb()).isCloseTo(floorDb, within(0.4));
    assertThat(fit.findings())
        .singleElement()
        .asString()
        .containsPattern("from sample 38[89][0-9][0-9] to the end");
  }

  @Test
  void loudSlowNoiseIsNoUnmatchedStretch() {
    double[] tx = levels(40_000);

    Fit fit =
        calibrate(tx, pole(tx, 0.5), n -> n / 1000 == 20 ? 0.3 * Math.sin(n / 10.0) : 0).measured();

    assertThat(fit.findings())
        .isNotEmpty()
        .noneMatch(finding -> finding.contains("does not follow"));
  }

  @Test
  void tooFewSamplesGiveThePlainModelAndSaySo() {
    double[] tx = levels(1000);

    Calibration fitted = calibrate(tx, clipped(tx), n -> 0);

    assertThat(fitted.learned()).isNull();
    assertThat(fitted.measured().findings()).anyMatch(finding -> finding.contains("too few"));
  }
}
