package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import org.apache.commons.math3.linear.RealMatrix;
import org.luxrig.internal.signal.Vectors;

/** A small matrix of floats, kept by columns, for the inner loops of a codebook's design. */
record ColumnMatrix(float[][] columns) {
  static ColumnMatrix of(RealMatrix matrix) {
    float[][] columns = new float[matrix.getColumnDimension()][];
    Arrays.setAll(columns, j -> Vectors.of(matrix.getRowDimension(), i -> matrix.getEntry(i, j)));
    return new ColumnMatrix(columns);
  }

  float[] times(float[] vector) {
    float[] result = new float[columns[0].length];
    for (int j = 0; j < vector.length; j++) {
      float[] column = columns[j];
      float factor = vector[j];
      for (int i = 0; factor != 0 && i < result.length; i++) {
        result[i] += factor * column[i];
      }
    }
    return result;
  }

  float[] transposedTimes(float[] vector) {
    float[] result = new float[columns.length];
    for (int j = 0; j < result.length; j++) {
      float sum = 0;
      for (int i = 0; i < vector.length; i++) {
        sum += columns[j][i] * vector[i];
      }
      result[j] = sum;
    }
    return result;
  }
}
