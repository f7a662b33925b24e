package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A systematic Reed-Solomon code whose generator has the roots α to α^(n-k). A codeword is its data
 * and then its parity, from the highest degree down.
 */
final class ReedSolomon {
  final GaloisField field;
  final int length;
  final int dataSymbols;

  /** For each symbol, α to the power of its degree. */
  final int[] locators;

  /** A codeword is these times the values at the locators of a polynomial of degree below k. */
  final int[] multipliers;

  /** For each data symbol, the parity that a 1 there gives. */
  private final FieldMatrix parities;

  /** Takes a word to its syndromes. */
  final FieldMatrix checks;

  /** Takes a polynomial to its values at the inverse of each locator, which is Chien's search. */
  final FieldMatrix inversePowers;

  /**
   * Builds a code, shortened if it has fewer symbols than the field allows.
   *
   * @param gap how many of the omitted zeros lie between the data and the parity, as in a short
   *     last block of IEEE 802.15.7. The others come before the data
   */
  ReedSolomon(GaloisField field, int length, int dataSymbols, int gap) {
    this.field = field;
    this.length = length;
    this.dataSymbols = dataSymbols;
    locators =
        IntStream.range(0, length)
            .map(i -> field.power(length - 1 - i + (i < dataSymbols ? gap : 0)))
            .toArray();
    multipliers = new int[length];
    for (int i = 0; i < length; i++) {
      int product = locators[i];
      for (int j = 0; j < length; j++) {
        product = j == i ? product : field.times(product, locators[i] ^ locators[j]);
      }
      multipliers[i] = field.over(1, product);
    }
    int[][] rows = generator(IntStream.range(0, length).toArray());
    int[] logs = IntStream.of(locators).map(field::log).toArray();
    parities =
        new FieldMatrix(
            field, dataSymbols, length - dataSymbols, (symbol, parity) -> rows[symbol][parity]);
    checks =
        new FieldMatrix(
            field,
            length,
            length - dataSymbols,
            (symbol, root) -> field.power(logs[symbol] * (root + 1)));
    inversePowers =
        new FieldMatrix(
            field,
            length - dataSymbols + 1,
            length,
            (degree, symbol) -> field.power(-logs[symbol] * degree));
  }

  /**
   * Any k symbols fix a codeword. For the first k of {@code order}, this gives what a 1 in each
   * adds to the others, by Lagrange's formula.
   */
  int[][] generator(int[] order) {
    int[] weights = new int[length];
    for (int i = 0; i < length; i++) {
      int log = field.log(multipliers[order[i]]);
      for (int j = 0; j < dataSymbols; j++) {
        log += j == i ? 0 : field.log(locators[order[i]] ^ locators[order[j]]);
      }
      weights[i] = field.power(log);
    }
    int[][] rows = new int[dataSymbols][length - dataSymbols];
    for (int i = 0; i < dataSymbols; i++) {
      for (int j = dataSymbols; j < length; j++) {
        rows[i][j - dataSymbols] =
            field.over(
                weights[j], field.times(weights[i], locators[order[i]] ^ locators[order[j]]));
      }
    }
    return rows;
  }

  int paritySymbols() {
    return length - dataSymbols;
  }

  int[] encode(int[] data) {
    int[] parity = parities.combine(data, dataSymbols);
    int[] word = Arrays.copyOf(data, length);
    System.arraycopy(parity, 0, word, dataSymbols, parity.length);
    return word;
  }
}
