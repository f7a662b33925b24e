package org.luxrig.scheme;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.luxrig.channel.Channel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;

class SequenceDetectorTest {
  /** The twin tries every sequence, and takes the best with each chip on and with it off. */
  @Property(seed = "1", tries = 40)
  void equalsASearchOfEverySequence(@ForAll long seed, @ForAll boolean shot) {
    Random random = new Random(seed);
    int chips = 8;
    Channel channel =
        new Channel(
            new Fir(random.doubles(4, 0.3, 1).toArray(), random.nextInt(2)), 0.1, shot ? 0.1 : 0);
    LinkModel link = new LinkModel(channel, new Framing(chips, 3, 0));
    float[] priors = new float[chips];
    float[] sent = new float[chips];
    for (int i = 0; i < chips; i++) {
      priors[i] = (float) random.nextGaussian();
      sent[i] = random.nextInt(2);
    }
    Frames frames = link.transmit(sent, RandomStreams.of(seed, "test", 0));
    float[] window = frames.windows(link.litWindow())[0];
    double[][] best = new double[chips][2];
    Arrays.stream(best).forEach(pair -> Arrays.fill(pair, Double.NEGATIVE_INFINITY));
    for (int word = 0; word < 1 << chips; word++) {
      double score = 0;
      for (int n = 0; n < window.length; n++) {
        double light = 0;
        for (int i = Math.max(0, n - 3); i <= Math.min(n, chips - 1); i++) {
          light += (word >> i & 1) * channel.response().taps()[n - i];
        }
        double variance = 0.1 + (shot ? 0.1 * light : 0);
        score -= (Math.pow(window[n] - light, 2) / variance + Math.log(variance)) / 2;
        score += n < chips ? (word >> n & 1) * priors[n] : 0;
      }
      for (int i = 0; i < chips; i++) {
        best[i][word >> i & 1] = Math.max(best[i][word >> i & 1], score);
      }
    }
    float[] found = new SequenceDetector(link).detect(frames).apply(priors);
    for (int i = 0; i < chips; i++) {
      double expected = best[i][1] - best[i][0] - priors[i];
      assertThat((double) found[i])
          .isCloseTo(expected, within(shot ? 0.05 + 0.02 * Math.abs(expected) : 1e-3));
    }
  }

  @Test
  void cancelsATailFarLongerThanItsTrellis() {
    double[] taps = IntStream.range(0, 40).mapToDouble(lag -> lag == 0 ? 1 : 0.25).toArray();
    LinkModel link =
        new LinkModel(new Channel(Fir.causal(taps), 0.004, 0), new Framing(100, 0, 0.5));
    byte[] bits = RandomStreams.bits(RandomStreams.of(1, "test", 0), 2000);
    float[] sent = new float[bits.length];
    IntStream.range(0, bits.length).forEach(i -> sent[i] = bits[i]);
    float[] found =
        new SequenceDetector(link)
            .detect(link.transmit(sent, RandomStreams.of(1, "test", 1)))
            .apply(new float[sent.length]);
    assertThat(IntStream.range(0, bits.length).filter(i -> found[i] > 0 != (bits[i] == 1)))
        .isEmpty();
  }
}
