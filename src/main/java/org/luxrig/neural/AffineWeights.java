package org.luxrig.neural;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A layer's weights where OpenBLAS can read them, and each shard's gradient of them. */
final class AffineWeights {
  final Matrix matrix;
  private final Layout.Affine layout;
  private final Step step;
  private final Matrix[] gradients;
  private final boolean[] begun;
  private final float[] flat;

  AffineWeights(Layout.Affine layout, Step step) {
    this.layout = layout;
    this.step = step;
    matrix = new Matrix(layout.outputs(), layout.inputs() + 1);
    gradients = step.matrices(matrix.rows, matrix.columns);
    begun = new boolean[gradients.length];
    flat = new float[layout.places().length];
  }

  /** Takes up the parameters as they are now. */
  void load() {
    layout.gather(step.parameters(), flat);
    matrix.put(0, flat);
  }

  /**
   * Sets {@code sum} to a weighted sum of some units' weights. Valid until the gradients are
   * collected.
   */
  void combineRows(int[] units, float[] factors, float[] sum) {
    Arrays.fill(sum, 0);
    for (int u = 0; u < factors.length; u++) {
      int row = units[u] * matrix.columns;
      for (int i = 0; i < sum.length; i++) {
        sum[i] += factors[u] * flat[row + i];
      }
    }
  }

  /** Adds the first {@code count} examples of two matrices to a shard's gradient. */
  void addGradient(int shard, Matrix atOutputs, Matrix inputs, int count) {
    gradients[shard].sumOuterProducts(atOutputs, inputs, count, begun[shard]);
    begun[shard] = true;
  }

  /**
   * Adds one example's share for one unit of a dense layer straight to the parameters' gradient.
   */
  void addToRowGradient(int unit, float slope, float[] input) {
    float[] gradient = step.gradient();
    int first = layout.places()[unit * matrix.columns];
    for (int i = 0; i < input.length; i++) {
      gradient[first + i] += slope * input[i];
    }
    gradient[layout.places()[unit * matrix.columns + input.length]] += slope;
  }

  /** Adds the shards' gradients to the parameters' gradient, and clears them. */
  void collectGradients() {
    int[] used = IntStream.range(0, begun.length).filter(shard -> begun[shard]).toArray();
    Arrays.fill(begun, false);
    if (used.length == 0) {
      return;
    }
    for (int i = 1; i < used.length; i++) {
      gradients[used[0]].add(gradients[used[i]]);
    }
    gradients[used[0]].get(0, flat);
    int[] places = layout.places();
    float[] gradient = step.gradient();
    for (int i = 0; i < places.length; i++) {
      if (places[i] >= 0) {
        gradient[places[i]] += flat[i];
      }
    }
  }
}
