package org.luxrig.format;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One column or variable of a file of samples.
 *
 * @param sampleRateHz the rate that the file states, if it does
 */
public record Series(String name, double[] values, @Nullable Double sampleRateHz) {
  /** The values less an origin, in the single precision in which signals are processed. */
  public float[] samples(double origin) {
    float[] samples = new float[values.length];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (float) (values[i] - origin);
    }
    return samples;
  }

  /** Makes series of a matrix's columns, or of its rows where those are longer. */
  static List<Series> ofMatrix(
      String name, int rows, int columns, ToDoubleBiFunction<Integer, Integer> at) {
    boolean down = rows >= columns;
    int count = down ? columns : rows;
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int line = i;
      double[] values = new double[down ? rows : columns];
      Arrays.setAll(values, n -> down ? at.applyAsDouble(n, line) : at.applyAsDouble(line, n));
      series.add(new Series(count == 1 ? name : name + (i + 1), values, null));
    }
    return series;
  }
}
