package org.luxrig.code.fec;

import java.util.function.IntBinaryOperator;

/**
 * A fixed matrix over a Galois field. A row times a symbol is the sum of two stored multiples of
 * it, one for each half of the symbol, and those are added eight columns at a time.
 */
final class FieldMatrix {
  private static final int HALF_BITS = 4;
  private static final int HALVES = 1 << HALF_BITS;

  private final int columns;
  private final int words;

  /** For each row, its multiples by every low half and then by every high half, a column a byte. */
  private final long[] multiples;

  FieldMatrix(GaloisField field, int rows, int columns, IntBinaryOperator entry) {
    this.columns = columns;
    words = (columns + Long.BYTES - 1) / Long.BYTES;
    multiples = new long[rows * 2 * HALVES * words];
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        int value = entry.applyAsInt(row, column);
        for (int half = 0; half < 2 * HALVES; half++) {
          long product = field.times(half < HALVES ? half : (half - HALVES) << HALF_BITS, value);
          multiples[(row * 2 * HALVES + half) * words + column / Long.BYTES] |=
              product << (Byte.SIZE * (column % Long.BYTES));
        }
      }
    }
  }

  /** The sum of the first {@code count} rows, each times its factor. */
  int[] combine(int[] factors, int count) {
    int[] sums = new int[columns];
    for (int word = 0; word < words; word++) {
      long sum = 0;
      for (int row = 0, first = word; row < count; row++, first += 2 * HALVES * words) {
        sum ^=
            multiples[first + (factors[row] & HALVES - 1) * words]
                ^ multiples[first + (HALVES + (factors[row] >> HALF_BITS)) * words];
      }
      for (int column = word * Long.BYTES; sum != 0; column++, sum >>>= Byte.SIZE) {
        sums[column] = (int) sum & 0xFF;
      }
    }
    return sums;
  }
}
