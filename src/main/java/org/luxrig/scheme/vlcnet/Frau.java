package org.luxrig.scheme.vlcnet;

import org.apache.commons.math3.util.CombinatoricsUtils;

/**
 * The flicker-reducing activation unit (Ülkar 2020, eq. 3.4). In each block the largest few inputs
 * pass through a sigmoid from λ to 1, and the rest give 0.
 *
 * @param blockLength the thesis' l
 * @param active the thesis' c
 */
record Frau(int blockLength, int active, double lambda) {
  float[] apply(float[] input) {
    float[] output = new float[input.length];
    for (int i = 0; i < input.length; i++) {
      int first = i - i % blockLength;
      int rank = 0;
      for (int j = first; j < first + blockLength; j++) {
        rank += input[j] > input[i] || (input[j] == input[i] && j < i) ? 1 : 0;
      }
      output[i] = rank < active ? clamp(lambda + (1 - lambda) / (1 + Math.exp(-input[i]))) : 0;
    }
    return output;
  }

  /** The derivative of an output by its own input (eq. 3.6), given that output. */
  double slope(float output) {
    return output == 0 || lambda == 1 ? 0 : (output - lambda) * (1 - output) / (1 - lambda);
  }

  /** The nearest active level. It is never 0 and, though a float, never below λ. */
  float clamp(double level) {
    float lowest = (float) Math.max(lambda, 1e-3);
    return (float) Math.min(1, Math.max(lowest < lambda ? Math.nextUp(lowest) : lowest, level));
  }

  /** Whether this unit can give a word. */
  boolean admits(float[] word) {
    for (int first = 0; first < word.length; first += blockLength) {
      int lit = 0;
      for (int i = first; i < first + blockLength; i++) {
        if (word[i] != 0 && !(word[i] >= lambda && word[i] <= 1)) {
          return false;
        }
        lit += word[i] == 0 ? 0 : 1;
      }
      if (lit != active) {
        return false;
      }
    }
    return true;
  }

  /** How many on-off patterns a word of some length has. */
  double patterns(int length) {
    return Math.pow(
        CombinatoricsUtils.binomialCoefficientDouble(blockLength, active),
        (double) length / blockLength);
  }
}
