package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import org.luxrig.signal.Signals;

/**
 * One real dimension of a constellation: Gray-coded levels, at their expected received values.
 *
 * @param levels rising; the label of level i is i XOR i/2
 * @param variances the noise on each
 */
record Alphabet(float[] levels, float[] variances) {
  /** Evenly spaced levels centred on 0, two steps apart, in noise of variance 1. */
  static Alphabet even(int bits, double step) {
    float[] levels = new float[1 << bits];
    for (int i = 0; i < levels.length; i++) {
      levels[i] = (float) (step * (2 * i + 1 - levels.length));
    }
    return new Alphabet(levels, Signals.scaled(levels, 0, 1));
  }

  Alphabet inNoise(double variance) {
    return new Alphabet(levels, Signals.scaled(levels, 0, Math.max(1e-9, variance)));
  }

  /** Whether each carries one bit, which allows far simpler loops. */
  static boolean areBinary(Alphabet[] alphabets) {
    return Arrays.stream(alphabets).allMatch(alphabet -> alphabet.levels.length == 2);
  }

  int bits() {
    return Integer.numberOfTrailingZeros(levels.length);
  }

  /** The level that the bits from {@code first} on stand for. */
  float level(byte[] bits, int first) {

    int index = 0;
    for (int i = first; i < first + bits(); i++) {
      index = index << 1 | ((index & 1) ^ bits[i]);
    }
    return levels[index];
  }

  /** The index of the nearest level. */
  int nearest(float value) {
    int index = 0;
    for (int i = 1; i < levels.length; i++) {
      // A branch on random data would be mispredicted half the time.
      index += Float.floatToRawIntBits(levels[i - 1] + levels[i] - 2 * value) >>> 31;
    }
    return index;
  }

  private float score(float value, int index) {
    float miss = value - levels[index];
    float score = -miss * miss / (2 * variances[index]);
    return variances[index] == variances[0]
        ? score
        : score - (float) Math.log(variances[index] / variances[0]) / 2;
  }

  /**
   * Writes each bit's log-likelihood ratio of 1 against 0, by the max-log rule (Luong et al. 2022,
   * eq. 15).
   */
  void odds(float value, float[] odds, int first) {
    if (levels.length == 2) {
      odds[first] = score(value, 1) - score(value, 0);
      return;
    }
    for (int bit = 0, shift = bits() - 1; shift >= 0; bit++, shift--) {
      float one = Float.NEGATIVE_INFINITY;
      float zero = Float.NEGATIVE_INFINITY;
      for (int i = 0; i < levels.length; i++) {
        if (((i ^ i >> 1) >> shift & 1) == 1) {
          one = Math.max(one, score(value, i));
        } else {
          zero = Math.max(zero, score(value, i));
        }
      }
      odds[first + bit] = one - zero;
    }
  }

  /** Writes the nearest level's bits as 1 and -1. */
  void decisions(float value, float[] odds, int first) {

    int index = nearest(value);
    for (int bit = 0; bit < bits(); bit++) {
      odds[first + bit] = 2 * ((index ^ index >> 1) >> (bits() - 1 - bit) & 1) - 1;
    }
  }

  /** The conditional mean of the sent level, given a received value. */
  float expected(float value) {
    int nearest = nearest(value);
    int rival =
        Math.max(0, Math.min(levels.length - 1, nearest + (value > levels[nearest] ? 1 : -1)));
    // Levels beyond the two on either side of the value hardly count.
    float against = score(value, nearest) - score(value, rival);
    return against > 12
        ? levels[nearest]
        : levels[nearest] + (levels[rival] - levels[nearest]) / (1 + (float) Math.exp(against));
  }

  /** The mutual information: its bits, less the entropy of the levels given a received value. */
  double information(float value) {
    float top = score(value, nearest(value));
    double total = 0;
    double weighted = 0;
    for (int i = 0; i < levels.length; i++) {
      double log = Math.min(50, score(value, i) - top);
      total += Math.exp(log);
      weighted += Math.exp(log) * log;
    }
    return bits() - (Math.log(total) - weighted / total) / Math.log(2);
  }
}
