package org.luxrig.neural;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_sgemm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_sgemv;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.bytedeco.openblas.global.openblas_nolapack;
import org.luxrig.signal.Span;

/** A row-major matrix outside the Java heap, where OpenBLAS reads it without a copy. */
final class Matrix {
  private static final int CACHE_LINE = 64;

  final int rows;
  final int columns;
  private final FloatBuffer data;

  Matrix(int rows, int columns) {
    this(rows, columns, allocate(rows * columns));
  }

  /** A view of memory that may be larger. */
  Matrix(int rows, int columns, FloatBuffer data) {
    this.rows = rows;
    this.columns = columns;
    this.data = data;
  }

  static FloatBuffer allocate(int floats) {
    return ByteBuffer.allocateDirect(Float.BYTES * floats + 2 * CACHE_LINE)
        .alignedSlice(CACHE_LINE)
        .order(ByteOrder.nativeOrder())
        .asFloatBuffer();
  }

  /** luxrig runs its own threads. Loading ND4J resets this setting, so call it for each job. */
  static void useCallingThreadOnly() {
    openblas_nolapack.blas_set_num_threads(1);
  }

  /** Copies {@code values} to the start of a row, and on into the next rows if it is longer. */
  void put(int row, float[] values) {
    data.put(row * columns, values);
  }

  /** Copies a part of all the values, which lie row after row. */
  void put(float[] all, Span part) {
    data.put(part.from(), all, part.from(), part.length());
  }

  /** Fills a row with {@code values} and then a 1, which multiplies the bias of a layer. */
  void putWithOne(int row, float[] values) {
    data.put(row * columns, values, 0, columns - 1).put((row + 1) * columns - 1, 1f);
  }

  void get(float[] all, Span part) {
    data.get(part.from(), all, part.from(), part.length());
  }

  void get(int row, float[] values) {
    data.get(row * columns, values);
  }

  /** A view that begins at one place, and whose rows lie as far apart as these. */
  Matrix from(int row, int column) {
    int first = row * columns + column;
    return first == 0
        ? this
        : new Matrix(rows - row, columns, data.slice(first, data.capacity() - first));
  }

  /** The transpose of some of the rows. */
  Matrix transposed(Span some) {
    Matrix result = new Matrix(columns, some.length());
    for (int row = 0; row < some.length(); row++) {
      for (int column = 0; column < columns; column++) {
        result.data.put(
            column * some.length() + row, data.get((some.from() + row) * columns + column));
      }
    }
    return result;
  }

  /** For weights whose last column is a bias: those that do a linear map of the inputs first. */
  Matrix behind(UnaryOperator<float[]> map) {
    Matrix images = new Matrix(columns, columns);
    for (int input = 0; input < columns; input++) {
      float[] unit = new float[columns];
      unit[input] = 1;
      images.put(input, input == columns - 1 ? unit : map.apply(Arrays.copyOf(unit, columns - 1)));
    }
    Matrix result = new Matrix(rows, columns);
    result.setProductTransposed(this, images, rows);
    return result;
  }

  /** The weights that do a linear map of the outputs afterwards. */
  Matrix followedBy(UnaryOperator<float[]> map) {
    Matrix result = new Matrix(rows, columns);
    for (int column = 0; column < columns; column++) {
      float[] outputs = new float[rows];
      for (int row = 0; row < rows; row++) {
        outputs[row] = data.get(row * columns + column);
      }
      float[] mapped = map.apply(outputs);
      for (int row = 0; row < rows; row++) {
        result.data.put(row * columns + column, mapped[row]);
      }
    }
    return result;
  }

  /** Sets the first {@code count} rows to those of {@code a} times the transpose of {@code b}. */
  void setProductTransposed(Matrix a, Matrix b, int count) {
    if (count == 1) {
      // A matrix product would first copy all of b, which takes longer than using it once.
      cblas_sgemv(
          CblasRowMajor,
          CblasNoTrans,
          b.rows,
          b.columns,
          1,
          b.data,
          b.columns,
          a.data,
          1,
          0,
          data,
          1);
    } else {
      multiply(a, false, b, true, count, a.columns, 0);
    }
  }

  /** Sets the first {@code count} rows to those of {@code a} times {@code b}. */
  void setProduct(Matrix a, Matrix b, int count) {
    multiply(a, false, b, false, count, a.columns, 0);
  }

  /** Sums the outer products of the first {@code count} rows of {@code a} and {@code b}. */
  void sumOuterProducts(Matrix a, Matrix b, int count, boolean onTop) {
    multiply(a, true, b, false, rows, count, onTop ? 1 : 0);
  }

  private void multiply(
      Matrix a, boolean flipA, Matrix b, boolean flipB, int count, int inner, float keep) {
    cblas_sgemm(
        CblasRowMajor,
        flipA ? CblasTrans : CblasNoTrans,
        flipB ? CblasTrans : CblasNoTrans,
        count,
        flipB ? b.rows : b.columns,
        inner,
        1,
        a.data,
        a.columns,
        b.data,
        b.columns,
        keep,
        data,
        columns);
  }
}
