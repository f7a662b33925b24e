package org.luxrig.neural;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PanelsTest {
  private static Matrix matrix(float[][] rows) {
    Matrix matrix = new Matrix(rows.length, rows[0].length);
    IntStream.range(0, rows.length).forEach(row -> matrix.put(row, rows[row]));
    return matrix;
  }

  private static double dot(float[] a, float[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> (double) a[i] * b[i]).sum();
  }

  /** The last two have a single input row, and more inputs than any small product allows. */
  @ParameterizedTest
  @CsvSource({
    "37, 51, 1024",
    "67, 513, 100",
    "5, 3, 1",
    "31, 700, 577",
    "1, 31, 1024",
    "3, 3000, 128"
  })
  void bothLayoutsGiveThePlainProductAndItsLargest(int count, int inputs, int outputs) {
    Random random = new Random(count);
    float[][] weights = Stock.gaussian(outputs, inputs, random);
    float[][] rows = Stock.gaussian(count, inputs, random);
    for (boolean small : new boolean[] {true, false}) {
      Panels panels = new Panels(matrix(weights), small);
      Matrix out = new Matrix(count, outputs + 3);
      float[][] work = new float[2][count * panels.width()];

      panels.multiply(matrix(rows), count, out);
      int[] largest =
          panels.areEven()
              ? panels.largest(
                  matrix(rows), count, Matrix.allocate(count * outputs), work[0], work[1])
              : null;

      assertThat(panels.areEven()).isEqualTo(outputs == 1024);
      float[] found = new float[outputs];
      for (int i = 0; i < count; i++) {
        float[] row = rows[i];
        double[] expected = Arrays.stream(weights).mapToDouble(unit -> dot(unit, row)).toArray();
        out.get(i, found);
        assertThat(IntStream.range(0, outputs).mapToDouble(unit -> found[unit]).toArray())
            .containsExactly(expected, within(1e-3));
        if (largest != null) {
          assertThat(expected[largest[i]]).isEqualTo(Arrays.stream(expected).max().orElseThrow());
        }
      }
    }
  }
}
