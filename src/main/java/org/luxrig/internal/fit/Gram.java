package org.luxrig.internal.fit;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dsyrk;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.openblas.global.openblas_nolapack;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Span;

/** The Gram matrix of some signals (their inner products), and least squares from it. */
record Gram(double[][] products) {
  /** For so few signals, plain sums take less time than loading OpenBLAS. */
  private static final int FEW = 32;

  private static final int TILE = 256;
  private static final double RIDGE = 1e-8;

  /** A signal, delayed by some chips. */
  record Column(float[] values, int lag) {
    static List<Column> atLags(float[] values, Span lags) {
      return IntStream.range(lags.from(), lags.to()).mapToObj(i -> new Column(values, i)).toList();
    }

    static Column constant(int length) {
      float[] ones = new float[length];
      Arrays.fill(ones, 1);
      return new Column(ones, 0);
    }

    static List<Column> each(float[]... signals) {
      return new ArrayList<>(Arrays.stream(signals).map(values -> new Column(values, 0)).toList());
    }
  }

  static Gram of(List<Column> columns, List<Span> spans) {
    int size = columns.size();
    List<Span> tiles =
        spans.stream()
            .flatMap(span -> span.split(1 + (span.length() - 1) / TILE).stream())
            .toList();
    double[] sums = size > FEW ? byOpenBlas(columns, tiles) : byPlainSums(columns, tiles);
    double[][] products = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        products[i][j] = sums[i * size + j];
        products[j][i] = sums[i * size + j];
      }
    }
    return new Gram(products);
  }

  /** Copies a span of every column into a row of its own. */
  private static void fill(double[] tile, List<Column> columns, Span span) {
    for (int c = 0; c < columns.size(); c++) {
      float[] values = columns.get(c).values;
      int first = span.from() - columns.get(c).lag;
      for (int n = 0; n < span.length(); n++) {
        tile[c * TILE + n] = values[first + n];
      }
    }
  }

  /**
   * The lower triangle. Its operands are off the heap, since Java's arrays would be copied both
   * ways at each call.
   */
  private static double[] byOpenBlas(List<Column> columns, List<Span> tiles) {
    int size = columns.size();
    double[] sums = new double[size * size];
    double[] tile = new double[size * TILE];
    openblas_nolapack.blas_set_num_threads(1);
    try (DoublePointer total = new DoublePointer(sums);
        DoublePointer rows = new DoublePointer(tile.length)) {
      for (Span span : tiles) {
        fill(tile, columns, span);
        rows.put(tile);
        cblas_dsyrk(
            CblasRowMajor,
            CblasLower,
            CblasNoTrans,
            size,
            span.length(),
            1,
            rows,
            TILE,
            1,
            total,
            size);
      }
      total.get(sums);
    }
    return sums;
  }

  private static double[] byPlainSums(List<Column> columns, List<Span> tiles) {
    int size = columns.size();
    double[] sums = new double[size * size];
    double[] tile = new double[size * TILE];
    for (Span span : tiles) {
      fill(tile, columns, span);
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          double sum = 0;
          for (int n = 0; n < span.length(); n++) {
            sum += tile[i * TILE + n] * tile[j * TILE + n];
          }
          sums[i * size + j] += sum;
        }
      }
    }
    return sums;
  }

  int size() {
    return products.length;
  }

  /** The products of what is left of the other signals once the first few are regressed out. */
  Gram without(int first) {
    int size = size();
    double[][] rows = Arrays.stream(products).map(double[]::clone).toArray(double[][]::new);
    for (int pivot = 0; pivot < first; pivot++) {
      double[] source = rows[pivot];
      double diagonal = source[pivot] + RIDGE * products[pivot][pivot] + 1e-30;
      for (int i = pivot + 1; i < size; i++) {
        double[] row = rows[i];
        double factor = row[pivot] / diagonal;
        for (int j = pivot + 1; j < size; j++) {
          row[j] -= factor * source[j];
        }
      }
    }
    return new Gram(
        Arrays.stream(rows, first, size)
            .map(row -> Arrays.copyOfRange(row, first, size))
            .toArray(double[][]::new));
  }

  /**
   * These products times a factor, and those with one more signal, whose own square is left at 0.
   */
  Gram bordered(double factor, double[] withLast) {
    int size = size();
    double[][] rows = new double[size + 1][size + 1];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        rows[i][j] = factor * products[i][j];
      }
      rows[i][size] = withLast[i];
      rows[size][i] = withLast[i];
    }
    return new Gram(rows);
  }

  /** The products of some of the signals. */
  Gram select(int[] indices) {
    return new Gram(
        Arrays.stream(indices)
            .mapToObj(i -> Arrays.stream(indices).mapToDouble(j -> products[i][j]).toArray())
            .toArray(double[][]::new));
  }

  Gram plus(Gram other) {
    double[][] sums = new double[size()][size()];
    for (int i = 0; i < sums.length; i++) {
      int row = i;
      Arrays.setAll(sums[i], j -> products[row][j] + other.products[row][j]);
    }
    return new Gram(sums);
  }

  /** The sum of every signal's squares. */
  double trace() {
    return IntStream.range(0, size()).mapToDouble(i -> products[i][i]).sum();
  }

  /**
   * For each of the other signals, its least-squares weights on the first few.
   *
   * @param damping Levenberg and Marquardt's, which shortens the weights; or 0
   */
  double[][] regress(int first, double damping) {
    Gram square = select(IntStream.range(0, first).toArray());
    double typical = square.trace() / first;
    for (int i = 0; i < first; i++) {
      square.products[i][i] += damping * (Math.abs(square.products[i][i]) + 0.1 * typical);
    }
    var solver =
        NormalEquations.factor(new Array2DRowRealMatrix(square.products, false), RIDGE).getSolver();
    return Arrays.stream(products, first, size())
        .map(row -> solver.solve(new ArrayRealVector(row, 0, first)).toArray())
        .toArray(double[][]::new);
  }
}
