package org.luxrig.code.fec;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Corrects errors and erasures in a Reed-Solomon word, with Forney's formula for their values. */
final class BerlekampMassey {
  private static final int[] ZEROS = new int[GaloisField.OF_256.size];

  private final ReedSolomon code;
  private final GaloisField field;
  private final int[] word;
  private final int[] syndromes;

  BerlekampMassey(ReedSolomon code, int[] word) {
    this.code = code;
    this.word = word;
    field = code.field;
    syndromes = code.checks.combine(word, word.length);
  }

  /**
   * The codeword for which twice the errors plus the erasures are at most n - k, or null.
   *
   * @param erased places whose symbols are unknown
   */
  int @Nullable [] decode(int... erased) {
    if (erased.length <= syndromes.length
        && Arrays.equals(syndromes, 0, syndromes.length, ZEROS, 0, syndromes.length)) {
      return word.clone();
    }
    int[] locator = new int[syndromes.length + 2];
    locator[0] = 1;
    for (int count = 1; count <= erased.length; count++) {
      for (int i = count; i > 0; i--) {
        locator[i] ^= field.times(code.locators[erased[count - 1]], locator[i - 1]);
      }
    }
    int[] earlier = locator.clone();
    int degree = erased.length;
    for (int step = erased.length; step < syndromes.length; step++) {
      System.arraycopy(earlier, 0, earlier, 1, earlier.length - 1);
      earlier[0] = 0;
      int miss = product(locator, degree, step);
      if (miss == 0) {
        continue;
      }
      boolean grows = 2 * degree <= step + erased.length;
      int[] before = grows ? locator.clone() : locator;
      field.addScaled(locator, miss, earlier, step + 2);
      if (grows) {
        degree = step + 1 + erased.length - degree;
        Arrays.setAll(earlier, i -> field.over(before[i], miss));
      }
    }
    return 2 * degree - erased.length > syndromes.length ? null : corrected(locator, degree);
  }

  /** One coefficient of the locator times the syndromes. */
  private int product(int[] locator, int degree, int index) {
    int sum = 0;
    for (int i = Math.min(degree, index); i >= 0; i--) {
      sum ^= field.times(locator[i], syndromes[index - i]);
    }
    return sum;
  }

  private int @Nullable [] corrected(int[] locator, int degree) {
    int[] evaluator = new int[degree];
    int[] derivative = new int[degree];
    for (int i = 0; i < degree; i++) {
      evaluator[i] = product(locator, degree, i);
      derivative[i] = i % 2 == 0 ? locator[i + 1] : 0;
    }
    int[] result = word.clone();
    int[] values = code.inversePowers.combine(locator, degree + 1);
    int roots = 0;
    for (int i = 0; i < word.length && roots < degree; i++) {
      if (values[i] == 0) {
        int inverse = field.over(1, code.locators[i]);
        int slope = field.evaluate(derivative, degree, inverse);
        if (slope == 0) {
          return null;
        }
        result[i] ^= field.over(field.evaluate(evaluator, degree, inverse), slope);
        roots++;
      }
    }
    return roots == degree ? result : null;
  }
}
