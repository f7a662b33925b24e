package org.luxrig.neural;

import java.util.Arrays;

/**
 * Element-wise steps on one row of activations. Each is a short loop in which every array has the
 * same index, since that is all that Java 17 vectorises.
 */
final class Rows {
  /** Scores further below the best count as this far: it keeps denormal numbers out of the sums. */
  private static final float LOWEST_SCORE = -30;

  private static final float HALVINGS = 1f / 32;

  private static final int FOLD = 256;

  private Rows() {}

  static void rectify(float[] row) {
    for (int i = 0; i < row.length; i++) {
      row[i] = Math.max(row[i], 0f);
    }
  }

  /** Zeroes the gradient wherever a rectifier's output is zero, without a branch. */
  static void gate(float[] gradient, float[] output) {
    for (int i = 0; i < gradient.length; i++) {
      gradient[i] *= Math.min(output[i] * 1e30f, 1f);
    }
  }

  static void keepLarger(float[] kept, float[] other, int length) {
    for (int i = 0; i < length; i++) {
      kept[i] = Math.max(kept[i], other[i]);
    }
  }

  /** A place of the largest value. */
  static int argmax(float[] row) {
    if (row.length <= FOLD || row.length % FOLD != 0) {
      return argmax(row, 0, row.length);
    }
    float[] folded = folded(row, true);
    int lane = argmax(folded, 0, FOLD);
    int best = lane;
    while (best + FOLD < row.length && row[best] != folded[lane]) {
      best += FOLD;
    }
    return best;
  }

  static int argmax(float[] row, int from, int to) {
    int best = from;
    float top = row[from];
    for (int i = from + 1; i < to; i++) {
      if (row[i] > top) {
        top = row[i];
        best = i;
      }
    }
    return best;
  }

  /**
   * Lists the places above a threshold, and returns how many there are, or 0 if they do not fit.
   */
  static int indicesAbove(float[] row, float threshold, int[] indices) {
    int count = 0;
    for (int i = 0; i < row.length; i++) {
      if (row[i] > threshold) {
        if (count == indices.length) {
          return 0;
        }
        indices[count++] = i;
      }
    }
    return count;
  }

  /**
   * Turns scores into {@code scale} times their softmax, and returns the cross-entropy of a label.
   */
  static double softmax(float[] row, int label, float scale) {
    float top = row[argmax(row)];
    double deficit = top - row[label];
    exponentiate(row, top);
    double total = sum(row);
    float factor = (float) (scale / total);
    for (int i = 0; i < row.length; i++) {
      row[i] *= factor;
    }
    return deficit + Math.log(total);
  }

  /** A Taylor polynomial for exp(x / 32), squared five times. */
  private static void exponentiate(float[] row, float top) {
    for (int i = 0; i < row.length; i++) {
      row[i] = Math.max(row[i] - top, LOWEST_SCORE) * HALVINGS;
    }
    for (int i = 0; i < row.length; i++) {
      float x = row[i];
      row[i] = 1 + x * (1 + x * (1f / 2 + x * (1f / 6 + x * (1f / 24 + x * (1f / 120)))));
    }
    for (int i = 0; i < row.length; i++) {
      float x = row[i];
      x *= x;
      x *= x;
      x *= x;
      x *= x;
      row[i] = x * x;
    }
  }

  private static double sum(float[] row) {
    double sum = 0;
    for (float part : folded(row, false)) {
      sum += part;
    }
    return sum;
  }

  /**
   * A shorter row with the same largest value, or else the same sum. Unlike a reduction, folding
   * vectorises.
   */
  private static float[] folded(float[] row, boolean largest) {
    if (row.length % FOLD != 0) {
      return row;
    }
    float[] folded = Arrays.copyOf(row, FOLD);
    float[] part = new float[FOLD];
    for (int first = FOLD; first < row.length; first += FOLD) {
      System.arraycopy(row, first, part, 0, FOLD);
      if (largest) {
        keepLarger(folded, part, FOLD);
      } else {
        for (int i = 0; i < FOLD; i++) {
          folded[i] += part[i];
        }
      }
    }
    return folded;
  }
}
