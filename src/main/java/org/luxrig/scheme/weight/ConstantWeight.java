package org.luxrig.scheme.weight;

import java.util.Arrays;
import java.util.List;

/**
 * All words that have a fixed weight in each of their parts, in lexicographic order. A word follows
 * from its index by counting (Cover's enumerative coding), so no table is stored.
 */
final class ConstantWeight implements WordSet {
  private static final long[][] CHOOSE = pascal();

  /** A run of chips, and how many of them are lit. */
  record Part(int chips, int weight) {}

  /** By chips so far and their weight: how many ways there are to go on, and the logarithm. */
  private final long[][] endings;

  private final double[][] logEndings;
  private final List<Part> parts;
  private final int chips;

  ConstantWeight(List<Part> parts) {
    this.parts = parts;
    chips = parts.stream().mapToInt(Part::chips).sum();
    int weight = parts.stream().mapToInt(Part::weight).sum();
    endings = new long[chips + 1][chips + 2];
    endings[chips][weight] = 1;
    long later = 1;
    for (int i = parts.size() - 1, end = chips; i >= 0; i--) {
      Part part = parts.get(i);
      for (int left = 1; left <= part.chips; left++) {
        for (int lit = 0; lit <= Math.min(left, part.weight); lit++) {
          // A part's first chip is reached only with all of its weight to come.
          endings[end - left][weight - lit] =
              left == part.chips && lit < part.weight ? 0 : CHOOSE[left][lit] * later;
        }
      }
      later *= CHOOSE[part.chips][part.weight];
      end -= part.chips;
      weight -= part.weight;
    }
    logEndings =
        Arrays.stream(endings)
            .map(row -> Arrays.stream(row).mapToDouble(Math::log).toArray())
            .toArray(double[][]::new);
  }

  private static long[][] pascal() {
    long[][] rows = new long[Long.SIZE + 1][Long.SIZE + 1];
    for (int n = 0; n <= Long.SIZE; n++) {
      rows[n][0] = 1;
      for (int k = 1; k <= n; k++) {
        rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
      }
    }
    return rows;
  }

  @Override
  public int chips() {
    return chips;
  }

  @Override
  public long count() {
    return endings[0][0];
  }

  @Override
  public long word(long index) {
    long word = 0;
    long left = index;
    for (int chip = 0; chip < chips; chip++) {
      long dark = endings[chip + 1][Long.bitCount(word)];
      if (left >= dark) {
        left -= dark;
        word |= 1L << chip;
      }
    }
    return word;
  }

  @Override
  public long index(long word) {
    long index = 0;
    int weight = 0;
    for (long rest = word; rest != 0; rest &= rest - 1) {
      index += endings[Long.numberOfTrailingZeros(rest) + 1][weight++];
    }
    return index;
  }

  @Override
  public long best(float[] scores) {
    long word = 0;
    int first = 0;
    for (Part part : parts) {
      for (int lit = 0; lit < part.weight; lit++) {
        int top = -1;
        for (int chip = first; chip < first + part.chips; chip++) {
          top = (word >>> chip & 1) == 0 && (top < 0 || scores[chip] > scores[top]) ? chip : top;
        }
        word |= 1L << top;
      }
      first += part.chips;
    }
    return word;
  }

  @Override
  public double logEndings(long start, int length) {
    return logEndings[length][Long.bitCount(start)];
  }

  @Override
  public boolean goesByWeight() {
    return true;
  }
}
