package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.luxrig.code.Beliefs;

/** Systematic Hamming codewords, of which the last is shortened if the data ends within it. */
final class Hamming implements Stage {
  private final int parityBits;
  private final int blockBits;
  private final int dataBits;

  /** The columns of the parity-check matrix for the data: every one with two ones or more. */
  private final int[] columns;

  Hamming(int parityBits, int dataBits) {
    this.parityBits = parityBits;
    this.dataBits = dataBits;
    columns =
        IntStream.range(3, 1 << parityBits)
            .filter(column -> Integer.bitCount(column) > 1)
            .toArray();
    blockBits = columns.length;
  }

  @Override
  public int codedBits() {
    return dataBits + (dataBits + blockBits - 1) / blockBits * parityBits;
  }

  @Override
  public int blockSymbols() {
    return blockBits + parityBits;
  }

  @Override
  public byte[] encode(byte[] data) {
    byte[] coded = new byte[codedBits()];
    for (int first = 0, at = 0; first < dataBits; first += blockBits) {
      int parity = 0;
      for (int i = 0; i < Math.min(blockBits, dataBits - first); i++) {
        coded[at++] = data[first + i];
        parity ^= data[first + i] * columns[i];
      }
      for (int bit = 0; bit < parityBits; bit++) {
        coded[at++] = (byte) (parity >> bit & 1);
      }
    }
    return coded;
  }

  @Override
  public Beliefs decode(Beliefs coded, Effort effort, boolean inner) {
    float[] odds =
        (effort == Effort.HARD ? Beliefs.ofBits(coded.bits(codedBits())) : coded).odds(codedBits());
    byte[] data = new byte[dataBits];
    for (int first = 0, at = 0; first < dataBits; first += blockBits) {
      int count = Math.min(blockBits, dataBits - first);
      System.arraycopy(likeliest(odds, at, count), 0, data, first, count);
      at += count + parityBits;
    }
    return Beliefs.ofBits(data);
  }

  /** Finds the cheapest flips that cancel the decisions' syndrome, on Wolf's trellis. */
  private byte[] likeliest(float[] odds, int first, int count) {
    byte[] bits = new byte[count + parityBits];
    int syndrome = 0;
    for (int i = 0; i < bits.length; i++) {
      bits[i] = (byte) (odds[first + i] > 0 ? 1 : 0);
      syndrome ^= bits[i] * column(i, count);
    }
    if (syndrome == 0) {
      return bits;
    }
    float[][] costs = new float[bits.length + 1][1 << parityBits];
    Arrays.fill(costs[0], 1, 1 << parityBits, Float.POSITIVE_INFINITY);
    for (int i = 0; i < bits.length; i++) {
      for (int state = 0; state < 1 << parityBits; state++) {
        costs[i + 1][state] =
            Math.min(
                costs[i][state], costs[i][state ^ column(i, count)] + Math.abs(odds[first + i]));
      }
    }
    for (int i = bits.length - 1; i >= 0; i--) {
      if (costs[i + 1][syndrome] < costs[i][syndrome]) {
        bits[i] ^= 1;
        syndrome ^= column(i, count);
      }
    }
    return bits;
  }

  private int column(int place, int count) {
    return place < count ? columns[place] : 1 << (place - count);
  }
}
