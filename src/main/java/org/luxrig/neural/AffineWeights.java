package org.luxrig.neural;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.luxrig.signal.Span;

/** A layer's weights where OpenBLAS can read them, and each shard's gradient of them. */
final class AffineWeights {
  /** How many weights one thread moves at a time. */
  private static final int PART = 1 << 14;

  final Matrix matrix;
  private final Layout.Affine layout;
  private final BatchShards step;
  private final Matrix[] gradients;
  private final boolean[] begun;
  private final float[] flat;
  private final float[] addend;
  private final List<Span> parts;

  AffineWeights(Layout.Affine layout, BatchShards step) {
    this.layout = layout;
    this.step = step;
    matrix = new Matrix(layout.outputs(), layout.inputs() + 1);
    gradients = step.matrices(matrix.rows, matrix.columns);
    begun = new boolean[gradients.length];
    flat = new float[layout.places().length];
    addend = new float[flat.length];
    // A convolution has each weight in many places, which two threads must not add to at once.
    BitSet seen = new BitSet();
    IntStream.of(layout.places()).filter(place -> place >= 0).forEach(seen::set);
    parts =
        new Span(0, flat.length)
            .split(seen.cardinality() == flat.length ? 1 + flat.length / PART : 1);
  }

  /** Takes up the parameters as they are now. */
  void load() {
    int[] places = layout.places();
    float[] parameters = step.parameters();
    eachPart(
        part -> {
          for (int i = part.from(); i < part.to(); i++) {
            flat[i] = places[i] < 0 ? 0 : parameters[places[i]];
          }
          matrix.put(flat, part);
        });
  }

  private void eachPart(Consumer<Span> task) {
    step.workers().forEach(parts.size(), part -> task.accept(parts.get(part)));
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
    int[] places = layout.places();
    float[] gradient = step.gradient();
    eachPart(
        part -> {
          gradients[used[0]].get(flat, part);
          for (int shard = 1; shard < used.length; shard++) {
            gradients[used[shard]].get(addend, part);
            for (int i = part.from(); i < part.to(); i++) {
              flat[i] += addend[i];
            }
          }
          for (int i = part.from(); i < part.to(); i++) {
            if (places[i] >= 0) {
              gradient[places[i]] += flat[i];
            }
          }
        });
  }
}
