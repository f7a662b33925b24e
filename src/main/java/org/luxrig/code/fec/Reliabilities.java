package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.jspecify.annotations.Nullable;
import org.luxrig.code.Beliefs;

/**
 * The reliability matrix of one Reed-Solomon word, and the likeliest codeword found so far. A
 * symbol's cost is how far its log-likelihood lies below the best at its position.
 */
final class Reliabilities {
  /** The likeliest symbol in each place. */
  final int[] decisions;

  private final ReedSolomon code;
  private final float[] scores;
  private final int first;
  private final float[] tops;
  private float @Nullable [] margins;
  private int @Nullable [] best;
  private float bestCost = Float.POSITIVE_INFINITY;

  Reliabilities(ReedSolomon code, Beliefs symbols, int firstSymbol) {
    this.code = code;
    scores = symbols.scores();
    first = firstSymbol;
    decisions = new int[code.length];
    tops = new float[code.length];
    for (int i = 0; i < code.length; i++) {
      decisions[i] = symbols.likeliest(first + i);
      tops[i] = scores[((first + i) << code.field.bits) + decisions[i]];
    }
  }

  float cost(int place, int symbol) {
    return tops[place] - scores[((first + place) << code.field.bits) + symbol];
  }

  /** The cost of the second likeliest symbol in each place. */
  float[] margins() {
    if (margins == null) {
      margins = new float[code.length];
      for (int i = 0; i < code.length; i++) {
        float least = Float.POSITIVE_INFINITY;
        for (int symbol = 0; symbol < code.field.size; symbol++) {
          least = cost(i, symbol) < least && symbol != decisions[i] ? cost(i, symbol) : least;
        }
        margins[i] = least;
      }
    }
    return margins;
  }

  /** The places, from the surest to the least sure. */
  int[] mostReliableFirst() {
    float[] margin = margins();
    long[] keys = new long[code.length];
    // The bits of floats that are not negative sort as the floats do.
    Arrays.setAll(keys, i -> (long) Float.floatToIntBits(margin[i] + 0f) << Integer.SIZE | i);
    Arrays.sort(keys);
    return IntStream.range(0, keys.length).map(i -> (int) keys[keys.length - 1 - i]).toArray();
  }

  /** Keeps a codeword if it is the likeliest so far. */
  void offer(int @Nullable [] codeword) {
    if (codeword != null) {
      float sum = 0;
      for (int i = 0; i < codeword.length; i++) {
        sum += cost(i, codeword[i]);
      }
      if (sum < bestCost) {
        bestCost = sum;
        best = codeword;
      }
    }
  }

  float bestCost() {
    return bestCost;
  }

  /** The likeliest codeword that was offered, or else the decisions. */
  int[] result() {
    return best == null ? decisions : best;
  }

  /**
   * Whether no search can find a likelier codeword: any other differs from this one in n - k + 1
   * places (Taipale and Pursley's test). A codeword so near that a wrong one is there less than
   * once in 10^12 words passes too.
   */
  boolean isSettled() {
    if (best == null) {
      return false;
    }
    int[] found = best;
    int changed =
        (int) IntStream.range(0, code.length).filter(i -> found[i] != decisions[i]).count();
    double logChance =
        CombinatoricsUtils.binomialCoefficientLog(code.length, changed)
            + (changed - code.paritySymbols()) * Math.log(code.field.size);
    if (changed == 0 || logChance < Math.log(1e-12)) {
      return true;
    }
    float[] margin = margins();
    return bestCost
        <= IntStream.range(0, code.length)
            .filter(i -> found[i] == decisions[i])
            .mapToDouble(i -> margin[i])
            .sorted()
            .limit(Math.max(0, code.paritySymbols() + 1 - changed))
            .sum();
  }
}
