package org.luxrig.scheme.weight;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;

class TurboDecoderTest {
  private static final int CHIPS = 8;
  private static final int WEIGHT = 3;

  /** The highest score of all words of the weight in which one chip has a value, by brute force. */
  private static double bestScore(float[] odds, int chip, int value) {
    return IntStream.range(0, 1 << CHIPS)
        .filter(word -> Integer.bitCount(word) == WEIGHT && (word >> chip & 1) == value)
        .mapToDouble(
            word -> IntStream.range(0, CHIPS).mapToDouble(n -> (word >> n & 1) * odds[n]).sum())
        .max()
        .orElseThrow();
  }

  @Test
  void givesTheDetectorWhatTheWeightSaysOfEachChip() {
    Random random = new Random(1);
    float[] odds = Vectors.of(CHIPS, n -> 3 * random.nextGaussian());
    List<float[]> priors = new ArrayList<>();
    WordSet words = new ConstantWeight(List.of(new ConstantWeight.Part(CHIPS, WEIGHT)));
    TurboDecoder decoder =
        new TurboDecoder(
            words,
            frames ->
                given -> {
                  priors.add(given.clone());
                  return odds;
                });

    long word =
        decoder.decode(new Frames(new float[CHIPS], new int[] {0}, new Framing(CHIPS, 0, 0)))[0];

    assertThat(priors.get(0)).containsOnly(0f);
    for (int chip = 0; chip < CHIPS; chip++) {
      double ratio = bestScore(odds, chip, 1) - bestScore(odds, chip, 0);
      assertThat((double) priors.get(1)[chip]).isCloseTo(ratio - odds[chip], within(1e-4));
      assertThat(word >> chip & 1).isEqualTo(ratio > 0 ? 1 : 0);
    }
  }
}
