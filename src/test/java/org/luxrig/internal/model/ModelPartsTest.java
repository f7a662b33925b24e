package org.luxrig.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.FloatBuffer;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/** The parts of a learned model, against plain sums and formulae. */
class ModelPartsTest {
  private static float[] gaussian(int count, long seed) {
    Random random = new Random(seed);
    float[] values = new float[count];
    for (int n = 0; n < count; n++) {
      values[n] = (float) random.nextGaussian();
    }
    return values;
  }

  private static double meanProduct(float[] values, int lag) {
    return IntStream.range(lag, values.length)
        .mapToDouble(n -> values[n] * values[n - lag])
        .average()
        .orElseThrow();
  }

  private static float[] noise(NoiseModel model, int count) {
    NoiseSource source = new NoiseSource(model, RandomStreams.of(1, "test", 0));
    FloatBuffer all = FloatBuffer.allocate(count);
    // Short and uneven pieces, so that their joins are tested too.
    while (all.hasRemaining()) {
      all.put(source.next(new float[Math.min(all.remaining(), 777)]));
    }
    return all.array();
  }

  @Test
  void aLongFilterGivesThePlainSums() {
    float[] taps = gaussian(300, 1);
    float[] signal = gaussian(9000, 2);

    float[] filtered =
        new FftFilter(new Fir(IntStream.range(0, 300).mapToDouble(i -> taps[i]).toArray(), 40))
            .apply(signal);

    for (int n = 0; n < signal.length; n += 37) {
      double sum = 0;
      for (int i = 0; i < taps.length; i++) {
        int source = n + 40 - i;
        sum += source < 0 || source >= signal.length ? 0 : taps[i] * signal[source];
      }
      assertThat((double) filtered[n]).isCloseTo(sum, within(1e-3));
    }
  }

  @Test
  void correlationGivesThePlainSums() {
    float[] a = gaussian(50, 3);
    float[] b = gaussian(50, 4);

    double[] sums = Correlation.linear(a, b, new Span(-3, 4));

    for (int lag = -3; lag < 4; lag++) {
      double sum = 0;
      for (int n = Math.max(0, lag); n < Math.min(50, 50 + lag); n++) {
        sum += a[n] * b[n - lag];
      }
      assertThat(sums[lag + 3]).isCloseTo(sum, within(1e-4));
    }
  }

  @Test
  void aSplineHoldsAParabolaAndGoesOnStraight() {
    // For knots h apart, the coefficients of x² are x² - h²/4.
    Spline spline =
        new Spline(
            IntStream.range(0, Spline.SIZE)
                .mapToDouble(i -> Math.pow(Spline.place(i), 2) - 0.0625)
                .toArray());
    float[] inputs = {-2, -0.3f, 1.7f, 3.5f};

    assertThat(spline.apply(inputs))
        .containsExactly(new float[] {4, 0.09f, 2.89f, 11.25f}, within(1e-3f));
    assertThat(spline.slopes(inputs))
        .containsExactly(new float[] {-4, -0.6f, 3.4f, 5}, within(1e-3f));
  }

  @Test
  void firstOrderNoiseHasItsKnownCovariance() {
    int count = 400_000;
    float[] noise =
        noise(new NoiseModel(new double[] {1, -0.8}, new double[] {0}, new double[] {0.36}), count);

    for (int lag : new int[] {0, 1, 5}) {
      assertThat(meanProduct(noise, lag))
          .isCloseTo(Math.pow(0.8, lag), within(4 * Math.sqrt(10.0 / count)));
    }
  }

  @Test
  void aLoudStateAddsItsShareOfTheVariance() {
    NoiseStates states =
        new NoiseStates(new double[] {1, 21}, new double[][] {{0.99, 0.01}, {0.19, 0.81}});
    NoiseModel white = new NoiseModel(new double[] {1}, new double[] {0}, new double[] {1});

    float[] quick = noise(white.withTails(states, NoiseStates.GAUSSIAN), 1_000_000);
    float[] slow =
        noise(white.withTails(NoiseStates.GAUSSIAN, states), 20_000 * NoiseModel.SLOW_SAMPLES);

    assertThat(states.shares()).containsExactly(new double[] {0.95, 0.05}, within(1e-9));
    assertThat(meanProduct(quick, 0)).isCloseTo(2, within(0.1));
    assertThat(
            NoiseModel.SLOW_SAMPLES * meanProduct(Phases.average(slow, NoiseModel.SLOW_SAMPLES), 0))
        .isCloseTo(2, within(0.5));
  }

  @Test
  void refusesAWhiteningFilterWhoseNoiseWouldGrow() {
    assertThatThrownBy(
            () -> new NoiseModel(new double[] {1, -1.1}, new double[] {0}, new double[] {1}))
        .hasMessageContaining("stable");
  }
}
