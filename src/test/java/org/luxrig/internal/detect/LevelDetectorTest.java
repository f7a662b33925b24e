package org.luxrig.internal.detect;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.luxrig.channel.Channel;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

class LevelDetectorTest {
  private static final float[] LEVELS = {0, 1 / 3f, 2 / 3f, 1};
  private static final int CHIPS = 5;

  /** The levels, two bits each, whose light is nearest to a frame's samples. */
  private static int nearest(float[] window, Fir response) {
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int word = 0; word < 1 << 2 * CHIPS; word++) {
      double distance = 0;
      for (int n = 0; n < window.length; n++) {
        double error = window[n];
        for (int chip = 0; chip < CHIPS; chip++) {
          error -= response.at(n - chip) * LEVELS[word >> 2 * chip & 3];
        }
        distance += error * error;
      }
      if (distance < least) {
        least = distance;
        best = word;
      }
    }
    return best;
  }

  @Test
  void decidesAsASearchOfAllSequencesDoes() {
    Fir response = Fir.causal(0.7, 0.6, 0.39);
    LinkModel link =
        new LinkModel(new Channel(response, 0.008, 0), Framing.simulated(CHIPS, 6, 0.5));
    UniformRandomProvider random = RandomStreams.of(1, "test", 0);
    int count = 1000;
    int[] sent = random.ints(count * CHIPS, 0, 4).toArray();
    Frames frames = link.transmit(BranchTable.pick(LEVELS, sent), random);

    float[] costs =
        new LevelDetector(link, LEVELS).detect(frames).apply(new float[4 * sent.length]);

    float[][] windows = frames.windows(new Span(0, CHIPS + 2));
    int differing = 0;
    int wrong = 0;
    for (int n = 0; n < sent.length; n += CHIPS) {
      int word = nearest(windows[n / CHIPS], response);
      for (int chip = 0; chip < CHIPS; chip++) {
        int level = word >> 2 * chip & 3;
        differing += costs[4 * (n + chip) + level] > 0.05 ? 1 : 0;
        wrong += level == sent[n + chip] ? 0 : 1;
      }
    }
    assertThat(wrong)
        .as("errors of the search, without which this shows little")
        .isGreaterThan(100);
    assertThat(differing).isZero();
  }
}
