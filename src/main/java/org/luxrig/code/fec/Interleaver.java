package org.luxrig.code.fec;

import java.util.stream.IntStream;
import org.luxrig.code.Beliefs;

/** Writes symbols in rows and reads them in columns. The last row may be short. */
final class Interleaver implements Stage {
  private final int symbolBits;

  /** For each symbol that goes out, its place among those that came in. */
  private final int[] order;

  Interleaver(int symbols, int rowLength, int symbolBits) {
    this.symbolBits = symbolBits;
    order =
        IntStream.range(0, rowLength)
            .flatMap(column -> IntStream.iterate(column, i -> i < symbols, i -> i + rowLength))
            .toArray();
  }

  @Override
  public int codedBits() {
    return order.length * symbolBits;
  }

  @Override
  public byte[] encode(byte[] data) {
    byte[] coded = new byte[data.length];
    for (int i = 0; i < order.length; i++) {
      System.arraycopy(data, order[i] * symbolBits, coded, i * symbolBits, symbolBits);
    }
    return coded;
  }

  @Override
  public Beliefs decode(Beliefs coded, Effort effort, boolean inner) {
    float[] mixed = coded.regrouped(symbolBits).scores();
    float[] scores = new float[order.length << symbolBits];
    for (int i = 0; i < order.length; i++) {
      System.arraycopy(mixed, i << symbolBits, scores, order[i] << symbolBits, 1 << symbolBits);
    }
    return new Beliefs(symbolBits, scores);
  }
}
