package org.luxrig.internal.detect;

import java.util.stream.IntStream;
import org.luxrig.internal.model.NoiseModel;
import org.luxrig.signal.Fir;

/** A {@link BranchTable} with each branch's noise variance, tabulated for {@link TrellisSearch}. */
final class Trellis {
  final BranchTable table;
  final NoiseCost cost;
  final int perChip;

  /** How many levels a chip of a frame may have, and the bits of one in a survivor's history. */
  final int levels;

  final int bits;

  /** For each cell: its newest symbol, its state, and the first of the cells that can follow it. */
  final int[] newest;

  final int[] states;

  final int[] following;
  final int stateCount;

  /** For each cell: one over the variance of each sample, and the sum of their log deviations. */
  final float[] precisions;

  final float[] logDeviations;

  /** For each group of past symbols and each of its values, what it adds to each sample. */
  final float[][] tails;

  final int groupBits;

  /**
   * Tabulates a trellis.
   *
   * @param leftOverPart how much of the table's own error counts as noise
   */
  Trellis(BranchTable table, NoiseModel noise, double leftOverPart) {
    this.table = table;
    cost = new NoiseCost(noise.states());
    perChip = table.leftOver.length;
    levels = table.symbols - 1;
    bits = Integer.numberOfTrailingZeros(levels);
    int cells = table.means.length / perChip;
    stateCount = (int) Math.pow(table.symbols, table.memory);
    newest = IntStream.range(0, cells).map(cell -> cell % table.symbols).toArray();
    states = IntStream.range(0, cells).map(cell -> cell % stateCount).toArray();
    following =
        IntStream.range(0, cells)
            .map(cell -> cell % (cells / table.symbols) * table.symbols)
            .toArray();
    precisions = new float[cells * perChip];
    logDeviations = new float[cells];
    for (int i = 0; i < precisions.length; i++) {
      double variance =
          noise.variance(table.levels[i]) + leftOverPart * table.leftOver[i % perChip];
      precisions[i] = (float) (1 / variance);
      logDeviations[i / perChip] += (float) Math.log(variance) / 2;
    }
    int inGroup = Byte.SIZE / bits;
    groupBits = inGroup * bits;
    tails =
        new float[(table.tails.get(0).taps().length + inGroup - 1) / inGroup][perChip << groupBits];
    for (int group = 0; group < tails.length; group++) {
      for (int i = 0; i < tails[group].length; i++) {
        Fir tail = table.tails.get(i % perChip);
        for (int place = 0; place < inGroup; place++) {
          int symbol = (i / perChip) >> (place * bits) & (levels - 1);
          tails[group][i] +=
              (float) tail.at(tail.firstLag() + group * inGroup + place) * table.lights[symbol];
        }
      }
    }
  }
}
