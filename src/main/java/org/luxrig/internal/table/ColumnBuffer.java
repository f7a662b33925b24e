package org.luxrig.internal.table;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;

/** Collects an unknown number of values in blocks, so that growing copies nothing. */
public final class ColumnBuffer implements DoubleConsumer {
  private static final int LARGEST_BLOCK = 1 << 17;

  private final List<double[]> full = new ArrayList<>();
  private double[] block = new double[64];
  private int used;
  private int count;

  @Override
  public void accept(double value) {
    if (used == block.length) {
      full.add(block);
      block = new double[Math.min(LARGEST_BLOCK, 2 * used)];
      used = 0;
    }
    block[used++] = value;
    count++;
  }

  public int count() {
    return count;
  }

  /** Hands over the values, once. */
  public double[] drain() {
    double[] values = new double[count];
    int at = 0;
    for (double[] part : full) {
      System.arraycopy(part, 0, values, at, part.length);
      at += part.length;
    }
    System.arraycopy(block, 0, values, at, used);
    full.clear();
    return values;
  }
}
