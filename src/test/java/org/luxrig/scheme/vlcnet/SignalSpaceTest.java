package org.luxrig.scheme.vlcnet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.model.Branch;
import org.luxrig.internal.model.FrameStream;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.NoiseModel;
import org.luxrig.internal.model.SignalModel;
import org.luxrig.internal.model.Spline;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Codebook;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;

class SignalSpaceTest {
  private static final VlcNetSpec SIZE = new VlcNetSpec(5, 10, new Frau(5, 2, 0.6), false);
  private static final LedCurve CURVE =
      new LedCurve(new double[] {0, 0.5, 1}, new double[] {0, 0.7, 1});
  private static final double[] WHITENING = {1, -0.8, 0.2};

  private final Random random = new Random(1);
  private final Codebook sample =
      new Codebook(
          Stream.generate(() -> SIZE.frau().apply(gaussian(10)))
              .limit(200)
              .toArray(float[][]::new));

  private float[] gaussian(int length) {
    return Vectors.of(length, n -> random.nextGaussian());
  }

  /** Two samples a chip, and a branch that compresses. */
  private static LearnedLink link(double... variances) {
    Spline bend =
        new Spline(
            IntStream.range(0, Spline.SIZE).mapToDouble(i -> Math.tanh(Spline.place(i))).toArray());
    Branch branch =
        new Branch(
            Fir.causal(2, 1), 0.3, bend, List.of(Fir.causal(0.2, 0.1), Fir.causal(0.3, 0.05)));
    SignalModel signal =
        new SignalModel(
            CURVE,
            new double[] {0.5, 0.5},
            List.of(
                new Fir(new double[] {0.1, 0.5, 0.3}, 1), new Fir(new double[] {0, 0.7, 0.2}, 1)),
            List.of(branch));
    double[] levels = Arrays.copyOf(new double[] {-1, 2}, variances.length);
    return new LearnedLink(signal, new NoiseModel(WHITENING, levels, variances));
  }

  private float[] whitened(LearnedLink link, float[] word) {
    float[] stream = FrameStream.spaced(1, 10, 10, 20, sample.dimming()).with(word);
    return Fir.causal(WHITENING).apply(link.expect(stream));
  }

  @Test
  void distancesAreThoseOfTheModelsWhitenedSamples() {
    LearnedLink link = link(0.01);
    SignalSpace space = new LearnedSpace(link, sample);
    for (int i = 0; i < 20; i++) {
      float[] a = sample.words()[i];
      float[] b = sample.words()[i + 1];
      double direct = Vectors.energy(Signals.plus(whitened(link, a), -1, whitened(link, b)));
      assertThat((double) NearestNeighbours.squaredDistance(space.point(a), space.point(b)))
          .isCloseTo(direct, within(0.01 * direct));
    }
  }

  private void assertGradient(
      UnaryOperator<float[]> map, BinaryOperator<float[]> pullBack, float[] at) {
    float[] weights = gaussian(map.apply(at).length);
    float[] gradient = pullBack.apply(at, weights);
    for (int i = 0; i < at.length; i++) {
      int place = i;
      float[] step = Vectors.of(at.length, n -> n == place ? 1 : 0);
      float[] change =
          Signals.plus(
              map.apply(Signals.plus(at, 0.01, step)),
              -1,
              map.apply(Signals.plus(at, -0.01, step)));
      double slope =
          IntStream.range(0, change.length).mapToDouble(n -> change[n] * weights[n]).sum() / 0.02;
      assertThat((double) gradient[i]).isCloseTo(slope, within(0.02));
    }
  }

  @Test
  void everySpacesGradientEqualsFiniteDifferences() {
    ChannelFamily plain = ChannelFamily.of(Fir.causal(1, 0.4), 1).withCurve(CURVE);
    for (SignalSpace space :
        List.of(
            new LearnedSpace(link(0.01), sample),
            new LearnedSpace(link(0.01, 0.04), sample),
            new LinearSpace(SIZE, plain, sample))) {
      assertGradient(
          space::point, space::pullBack, Vectors.of(10, n -> n % 3 == 0 ? 0.2 : 0.6 + 0.03 * n));
    }
  }

  @Test
  void softFrauHasItsGradientAndBecomesFrauWhenCold() {
    SoftFrau soft = new SoftFrau(SIZE.frau(), 0.5);
    float[] input = gaussian(10);
    assertGradient(
        x -> soft.apply(x, soft.gates(x)),
        (x, at) -> soft.pullBack(x, soft.gates(x), at, 0),
        input);
    SoftFrau cold = new SoftFrau(SIZE.frau(), 1e-4);
    assertThat(cold.apply(input, cold.gates(input)))
        .containsExactly(SIZE.frau().apply(input), within(1e-5f));
  }
}
