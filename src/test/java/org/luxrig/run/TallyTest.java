package org.luxrig.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TallyTest {
  /** Each frame fails with some chance, and then has a cluster of wrong bits. */
  private static Tally trial(Random random, int frames, double frameErrorRate, int bits) {
    byte[] decoded = new byte[frames * bits];
    for (int frame = 0; frame < frames; frame++) {
      if (random.nextDouble() < frameErrorRate) {
        Arrays.fill(decoded, frame * bits, frame * bits + 1 + random.nextInt(bits), (byte) 1);
      }
    }
    return Tally.of(new byte[frames * bits], Optional.of(decoded), bits);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.001, 0.004, 0.1})
  void theBitErrorIntervalCoversTheTruthThoughErrorsCluster(double frameErrorRate) {
    Random random = new Random(1);
    int trials = 600;
    double truth = frameErrorRate * 20.5 / 40;
    long covered =
        Stream.generate(() -> trial(random, 1000, frameErrorRate, 40).bitErrorRate())
            .limit(trials)
            .filter(rate -> rate.low() <= truth && truth <= rate.high())
            .count();

    assertThat(covered)
        .isGreaterThanOrEqualTo(
            new BinomialDistribution(trials, 0.95).inverseCumulativeProbability(0.001));
  }

  @Test
  void theIntervalIsNoWiderThanClusteringCallsFor() {
    Tally tally = trial(new Random(2), 20_000, 0.1, 40);
    double meanSquare = 0.1 * 41 * 81 / 6;
    double error = Math.sqrt((meanSquare - 2.05 * 2.05) / 20_000) / 40;

    assertThat(tally.bitErrorRate().high() - tally.bitErrorRate().low())
        .isCloseTo(2 * 1.96 * error, withinPercentage(6));
  }

  @Test
  void withNoErrorsAnyFailedFrameMightBeWhollyWrong() {
    Tally tally = trial(new Random(3), 1000, 0, 40);

    assertThat(tally.bitErrorRate().high())
        .isCloseTo(1 - Math.pow(0.025, 1e-3), withinPercentage(1));
  }
}
