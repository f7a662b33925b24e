package org.luxrig.neural;

import java.nio.FloatBuffer;
import java.util.Arrays;
import org.luxrig.signal.Span;

/**
 * A trained layer's weights, cut into panels of a few outputs each. With AVX-512, OpenBLAS
 * multiplies small matrices without copying them first, which is up to 1.5 times as fast.
 */
final class Panels {
  /** OpenBLAS' Java binding does not say which kernels it uses, but the launcher does. */
  private static final boolean SMALL_KERNELS =
      "SkylakeX".equalsIgnoreCase(System.getenv("OPENBLAS_CORETYPE"));

  /** The most multiplications that OpenBLAS counts as a small product. */
  private static final int SMALL_PRODUCT = 1_000_000;

  /** The small kernel's registers hold this many outputs of this many rows. */
  private static final int KERNEL_WIDTH = 64;

  private static final int KERNEL_ROWS = 6;

  private static final int WIDE = 512;

  private final Matrix weights;
  private final Matrix[] panels;
  private final int width;
  private final int height;

  /** Takes weights with a row for each output. */
  Panels(Matrix weights) {
    this(weights, SMALL_KERNELS);
  }

  Panels(Matrix weights, boolean small) {
    this.weights = weights;
    int rows = SMALL_PRODUCT / KERNEL_WIDTH / weights.columns / KERNEL_ROWS * KERNEL_ROWS;
    boolean cut = small && rows > 0;
    width = cut ? KERNEL_WIDTH : WIDE;
    height = cut ? rows : Integer.MAX_VALUE;
    panels = new Matrix[(weights.rows + width - 1) / width];
    Arrays.setAll(
        panels,
        i -> weights.transposed(new Span(i * width, Math.min(weights.rows, (i + 1) * width))));
  }

  Matrix weights() {
    return weights;
  }

  /** Sets the start of each of the first {@code count} rows of {@code out} to its outputs. */
  void multiply(Matrix in, int count, Matrix out) {
    if (count == 1) {
      out.setProductTransposed(in, weights, 1);
      return;
    }
    for (int i = 0; i < panels.length; i++) {
      multiply(in, count, panels[i], out.from(0, i * width));
    }
  }

  private void multiply(Matrix in, int count, Matrix panel, Matrix out) {
    for (int row = 0; row < count; row += Math.min(height, count)) {
      out.from(row, 0).setProduct(in.from(row, 0), panel, Math.min(height, count - row));
    }
  }

  /** Whether there are several panels, and all of one width, as {@link #largest} needs. */
  boolean areEven() {
    return panels.length > 1 && weights.rows % width == 0;
  }

  /**
   * A largest output for each of {@code count} rows. The panels' outputs are folded onto each other
   * while they are in the cache, in one long loop that vectorises, and only the winning column of
   * each row is searched afterwards.
   *
   * @param scratch has room for all outputs
   * @param folded has room for one panel's, as has {@code part}
   */
  int[] largest(Matrix in, int count, FloatBuffer scratch, float[] folded, float[] part) {
    Matrix scores = new Matrix(panels.length * count, width, scratch);
    Span used = new Span(0, count * width);
    for (int i = 0; i < panels.length; i++) {
      Matrix own = scores.from(i * count, 0);
      multiply(in, count, panels[i], own);
      own.get(i == 0 ? folded : part, used);
      if (i > 0) {
        Rows.keepLarger(folded, part, used.length());
      }
    }
    int[] largest = new int[count];
    for (int row = 0; row < count; row++) {
      int place = Rows.argmax(folded, row * width, (row + 1) * width);
      int panel = 0;
      while (panel + 1 < panels.length
          && scratch.get(panel * used.length() + place) != folded[place]) {
        panel++;
      }
      largest[row] = panel * width + place % width;
    }
    return largest;
  }

  int width() {
    return width;
  }
}
