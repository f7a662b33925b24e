package org.luxrig.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SignalTest {
  private static float[] noise(Random random, int count) {
    float[] signal = new float[count];
    for (int n = 0; n < count; n++) {
      signal[n] = (float) random.nextGaussian();
    }
    return signal;
  }

  @Test
  void filtersAsTheConvolutionSumSays() {
    assertThat(new Fir(new double[] {1, 10, 100}, 1).apply(new float[] {1, 2, 3, 0, 0}))
        .containsExactly(12, 123, 230, 300, 0);
  }

  @Test
  void bandwidthAndSpreadOfTwoEqualTapsFollowFromTheirFormulas() {
    assertThat(Fir.causal(1, 1).halfPowerFrequency().orElseThrow()).isCloseTo(0.25, within(1e-3));
    assertThat(Fir.causal(1, 0, 0, 1).delaySpread()).isCloseTo(1.5, within(1e-12));
    assertThat(Fir.causal(1, 0.1).halfPowerFrequency()).isEmpty();
  }

  @Test
  void fastRegressionEqualsOrdinaryLeastSquares() {
    Random random = new Random(1);
    float[] input = Signals.scaled(Fir.causal(1, 0.7).apply(noise(random, 400)), 1, 3);
    float[] output =
        Signals.plus(new Fir(new double[] {0.3, 1, -0.5}, 1).apply(input), 0.5, noise(random, 400));
    List<Span> spans = List.of(new Span(10, 150), new Span(200, 390));
    int[] rows =
        spans.stream().flatMapToInt(span -> IntStream.range(span.from(), span.to())).toArray();
    OLSMultipleLinearRegression plain = new OLSMultipleLinearRegression();
    plain.newSampleData(
        IntStream.of(rows).mapToDouble(n -> output[n]).toArray(),
        IntStream.of(rows)
            .mapToObj(
                n -> IntStream.rangeClosed(-2, 3).mapToDouble(lag -> input[n - lag]).toArray())
            .toArray(double[][]::new));

    assertThat(new FirRegression(input, spans, -2, 3).against(output).all().taps())
        .containsExactly(
            Arrays.copyOfRange(plain.estimateRegressionParameters(), 1, 7), within(1e-5));
  }

  @Test
  void choosesTheTapsThatAreThere() {
    Random random = new Random(2);
    float[] input = noise(random, 20_000);
    float[] output =
        Signals.plus(
            new Fir(new double[] {0.1, 0.3, 1, 0, 0.4, 0.05}, 2).apply(input),
            0.2,
            noise(random, 20_000));

    Fir fitted =
        new FirRegression(input, List.of(new Span(50, 19_950)), -20, 40)
            .against(output)
            .parsimonious();

    assertThat(fitted.firstLag()).isEqualTo(-2);
    assertThat(fitted.lastLag()).isEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1.25, 2, 3.7, 8})
  void readsASinusoidAtAnyTiming(double step) {
    double omega = 0.2 / step;
    boolean averaged = step >= 1.5;
    float[] samples = new float[2000];
    for (int n = 0; n < samples.length; n++) {
      samples[n] =
          (float)
              (averaged
                  ? (Math.cos(omega * n) - Math.cos(omega * (n + 1))) / omega
                  : Math.sin(omega * (n + 0.5)));
    }
    Timing timing = new Timing(40.3, step * 1.004);

    float[] chips = new Sampler(samples, step).read(timing, 200);

    for (int n = 0; n < chips.length; n++) {
      double mean =
          (Math.cos(omega * timing.at(n)) - Math.cos(omega * timing.at(n + 1)))
              / (omega * timing.step());
      assertThat((double) chips[n])
          .isCloseTo(averaged ? mean : Math.sin(omega * timing.at(n + 0.5)), within(1e-3));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 10", "37, 1000", "100, 3000000", "999, 1000"})
  void intervalEndsLeaveTwoAndAHalfPerCentInEachBinomialTail(int hits, int trials) {
    Estimate estimate = Estimate.proportion((double) hits / trials, trials);

    assertThat(new BinomialDistribution(trials, estimate.high()).cumulativeProbability(hits))
        .isCloseTo(0.025, within(1e-6));
    assertThat(new BinomialDistribution(trials, estimate.low()).cumulativeProbability(hits - 1))
        .isCloseTo(0.975, within(1e-6));
  }

  @Test
  void noErrorsGiveAnUpperBoundOnly() {
    Estimate estimate = Estimate.proportion(0, 1e10);

    assertThat(estimate.low()).isZero();
    assertThat(estimate.high()).isCloseTo(-Math.log(0.025) / 1e10, withinPercentage(0.01));
  }
}
