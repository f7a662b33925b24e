package org.luxrig.rig.virtual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The LED and the amplifier in time steps, against closed forms. */
class SteppedChainTest {
  private static final String RATE_EQUATION = "led.model = 'rate-equation'; ";
  private static final double PERIOD = 1 / Readings.SAMPLE_RATE_HZ;
  private static final int COUNT = 400_000;

  /** Four standard deviations of a variance from COUNT samples, correlated over up to 10. */
  private static final double VARIANCE_PERCENT = 400 * Math.sqrt(2.0 * 10 / COUNT);

  @TempDir Path folder;

  private Readings rig(String settings) {
    return new Readings(folder, settings);
  }

  /** Compares each sample with the mean of a function of time over its period. */
  private static void assertFollows(double[] samples, DoubleUnaryOperator exact, double tolerance) {
    for (int n = 0; n < samples.length; n++) {
      double mean = 0;
      for (int i = 0; i < 100; i++) {
        mean += exact.applyAsDouble((n + (i + 0.5) / 100) * PERIOD) / 100;
      }
      assertThat(samples[n]).as("sample %d", n).isCloseTo(mean, within(tolerance));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.05, 0.5, 0.9, 1})
  void theRateEquationSettlesWhereRecombinationMeetsTheDrive(double n) {
    double drive = 0.25 * n + 0.25 * n * n + 0.5 * n * n * n;
    Readings rig =
        rig(RATE_EQUATION + "led.bandwidth = 5e6; led.defect-loss = 0.25; led.auger-loss = 0.5");

    assertThat(rig.step(0.3, drive, 400)[399]).isCloseTo(n * n, within(1e-9));
    assertThat(rig.step(drive, drive, 1)[0]).isCloseTo(n * n, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e5, 5e5, 2e7})
  void aLosslessLedRisesAsTanhAndFallsAsAHyperbola(double bandwidthHz) {
    Readings rig =
        rig(
            RATE_EQUATION
                + "led.defect-loss = 0; led.auger-loss = 0; led.bandwidth = "
                + bandwidthHz);
    double k = Math.PI * bandwidthHz;

    assertFollows(rig.step(0, 1, 80), t -> Math.pow(Math.tanh(k * t), 2), 5e-3);
    assertFollows(rig.step(1, 0, 80), t -> Math.pow(1 + k * t, -2), 5e-3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.2})
  void theLedsBandwidthFallsWithItsCarrierDensity(double n) {
    double drive = 0.1 * n + 0.7 * n * n + 0.2 * n * n * n;
    double expectedHz = 2e5 * (0.1 + 1.4 * n + 0.6 * n * n) / 2.1;

    double[] samples = rig(RATE_EQUATION + "led.bandwidth = 2e5").step(0.999 * drive, drive, 9);

    double decay = (n * n - samples[0]) / (n * n - samples[8]);
    assertThat(Math.log(decay) / (2 * Math.PI * 8 * PERIOD))
        .isCloseTo(expectedHz, withinPercentage(0.5));
  }

  @ParameterizedTest
  @CsvSource({
    "led.bandwidth, receiver.bandwidth",
    "receiver.bandwidth, receiver.output-bandwidth",
  })
  void twoPolesGiveTheirStepResponse(String first, String second) {
    double a = 2 * Math.PI * 3e5;
    double b = 2 * Math.PI * 5e5;

    assertFollows(
        rig(first + " = 3e5; " + second + " = 5e5").step(0, 1, 40),
        t -> 1 - (b * Math.exp(-a * t) - a * Math.exp(-b * t)) / (b - a),
        2e-3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {5e4, 2e5, 4e5})
  void threePolesGiveTheirFrequencyResponse(double hertz) {
    double[] samples =
        rig("led.bandwidth = 3e5; receiver.bandwidth = 4e5; receiver.output-bandwidth = 2e5")
            .play(1, 0.5, chip -> 0.5 + 0.5 * Math.sin(2 * Math.PI * hertz * chip * 1e-6), 1200);

    Complex sum = Complex.ZERO;
    for (int n = 400; n < 1200; n++) {
      sum = sum.add(new Complex(0, 2 * Math.PI * hertz * n * PERIOD).exp().multiply(samples[n]));
    }
    // The drive is held for a chip, and the ADC averages over a sample.
    double expected = 0.5 * sinc(hertz * 1e-6) * sinc(hertz * PERIOD);
    for (double pole : new double[] {3e5, 4e5, 2e5}) {
      expected /= Math.hypot(1, hertz / pole);
    }
    assertThat(sum.abs() / 400).isCloseTo(expected, withinPercentage(1));
  }

  private static double sinc(double x) {
    return Math.sin(Math.PI * x) / (Math.PI * x);
  }

  @ParameterizedTest
  @CsvSource({"smooth, 0, 0.09701425", "smooth, 0.2, 0.24", "clip, 0.2, 0.3", "clip, 0.9, 0.4"})
  void theAmplifierSaturatesOnTheLedAndTheAmbientLight(String shape, double drive, double output) {
    Readings rig =
        rig(
            "ambient.level = 0.1; receiver.saturation = 0.4; receiver.saturation-shape = '%s'"
                .formatted(shape));

    assertThat(rig.step(0, drive, 8)[7]).isCloseTo(output, within(1e-7));
  }

  @Test
  void clippingLiesBetweenThePoles() {
    String clip = "receiver.saturation = 0.5; receiver.saturation-shape = 'clip'; ";
    double pole = 2 * Math.PI * 1e5;

    assertFollows(
        rig(clip + "receiver.bandwidth = 1e5").step(1, 0, 40),
        t -> Math.min(0.5, Math.exp(-pole * t)),
        1e-3);
    assertFollows(
        rig(clip + "receiver.output-bandwidth = 1e5").step(1, 0, 40),
        t -> 0.5 * Math.exp(-pole * t),
        1e-5);
  }

  @Test
  void agreesWithTheTabulatedChainOnALinearLink() {
    String link =
        "room.taps = [1.0, 0.4, 0.2]; led.bandwidth = 3e5; led.curve = [[0, 0], [0.5, 0.7], [1,"
            + " 1]]; receiver.delay = 2.37e-6; receiver.clock-offset-ppm = -3000;"
            + " receiver.ac-coupling = 1e4; ambient.level = 0.5; ambient.flicker = 0.5";
    double[] levels = new Random(1).doubles(1100).toArray();

    double[] stepped =
        rig(link + "; receiver.bandwidth = 1e12").play(1, 0.3, chip -> levels[chip], 4000);

    assertThat(stepped)
        .containsExactly(rig(link).play(1, 0.3, chip -> levels[chip], 4000), within(4e-3));
  }

  @Test
  void thermalNoiseIsFilteredOnlyIfItEntersBeforeTheAmplifier() {
    String link = "noise.snr-db = 20; receiver.bandwidth = 2e5; receiver.clock-offset-ppm = 100; ";
    double white = 0.01 * Readings.SAMPLES_PER_CHIP;

    assertThat(StatUtils.variance(rig(link + "noise.thermal = 'behind-amplifier'").dark(COUNT)))
        .isCloseTo(white, withinPercentage(VARIANCE_PERCENT));
    assertThat(StatUtils.variance(rig(link).dark(COUNT)))
        .isCloseTo(white * partThroughPole(2e5), withinPercentage(VARIANCE_PERCENT));
  }

  @Test
  void shotNoiseIsAlwaysFiltered() {
    Readings rig =
        rig(
            "noise.snr-db = 40; noise.zeta = 10; noise.thermal = 'behind-amplifier';"
                + " receiver.output-bandwidth = 2e5");
    double thermal = 1e-4 * Readings.SAMPLES_PER_CHIP;
    double shot = thermal * 100 * Math.sqrt(2) * 0.5;

    assertThat(StatUtils.variance(rig.step(0.5, 0.5, COUNT)))
        .isCloseTo(thermal + shot * partThroughPole(2e5), withinPercentage(VARIANCE_PERCENT));
  }

  /** The part of white noise's variance, averaged over a sample, that a pole leaves. */
  private static double partThroughPole(double bandwidthHz) {
    double x = 2 * Math.PI * bandwidthHz * PERIOD;
    return 1 - (1 - Math.exp(-x)) / x;
  }
}
