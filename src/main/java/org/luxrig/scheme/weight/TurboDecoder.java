package org.luxrig.scheme.weight;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.luxrig.scheme.Frames;

/**
 * Decodes codes with too many words to list, by iterating between a sequence detector and the
 * code's weight constraint.
 */
record TurboDecoder(WordSet words, Function<Frames, UnaryOperator<float[]>> detector) {
  private static final int ITERATIONS = 2;

  /**
   * The score that forces a chip on or off. It exceeds any log-likelihood ratio, and is small
   * enough to keep sums exact.
   */
  private static final float FORCED = 1000;

  long[] decode(Frames frames) {
    int length = words.chips();
    UnaryOperator<float[]> detect = detector.apply(frames);
    float[] priors = new float[frames.count() * length];
    float[] odds = detect.apply(priors);
    for (int turn = 0; turn < ITERATIONS; turn++) {
      for (int first = 0; first < odds.length; first += length) {
        System.arraycopy(
            extrinsic(Arrays.copyOfRange(odds, first, first + length)), 0, priors, first, length);
      }
      odds = detect.apply(priors);
    }
    float[] last = odds;
    return IntStream.range(0, frames.count())
        .mapToLong(i -> words.best(Arrays.copyOfRange(last, i * length, (i + 1) * length)))
        .toArray();
  }

  /**
   * Each chip's extrinsic information: the score of the best word with it on, less that of the best
   * with it off.
   */
  private float[] extrinsic(float[] odds) {
    long best = words.best(odds);
    float[] extrinsic = new float[odds.length];
    for (int chip = 0; chip < odds.length; chip++) {
      float sign = (best >>> chip & 1) == 1 ? 1 : -1;
      float[] forced = odds.clone();
      forced[chip] = -sign * FORCED;
      long rival = words.best(forced);
      extrinsic[chip] =
          rival == best
              ? sign * FORCED
              : sign * (score(best, odds) - score(rival, odds)) - odds[chip];
    }
    return extrinsic;
  }

  private static float score(long word, float[] odds) {
    float sum = 0;
    for (long rest = word; rest != 0; rest &= rest - 1) {
      sum += odds[Long.numberOfTrailingZeros(rest)];
    }
    return sum;
  }
}
