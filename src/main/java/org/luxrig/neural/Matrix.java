package org.luxrig.neural;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import org.bytedeco.openblas.global.openblas_nolapack;

/** A row-major matrix outside the Java heap, where OpenBLAS reads it without a copy. */
final class Matrix {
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
    return ByteBuffer.allocateDirect(Float.BYTES * floats)
        .order(ByteOrder.nativeOrder())
        .asFloatBuffer();
  }

  /**
   * Threads are shared out by {@link Workers}. Loading ND4J resets this, so call it for each job.
   */
  static void useCallingThreadOnly() {
    openblas_nolapack.blas_set_num_threads(1);
  }

  /** Copies {@code values} to the start of a row, and on into the next rows if it is longer. */
  void put(int row, float[] values) {
    data.put(row * columns, values);
  }

  /** Fills a row with {@code values} and then a 1, which multiplies the bias of a layer. */
  void putWithOne(int row, float[] values) {
    data.put(row * columns, values, 0, columns - 1).put((row + 1) * columns - 1, 1f);
  }

  void get(int row, float[] values) {
    data.get(row * columns, values);
  }

  /** Sets the first {@code count} rows to those of {@code a} times the transpose of {@code b}. */
  void setProductTransposed(Matrix a, Matrix b, int count) {
    if (count == 1) {
      // A matrix product would first copy all of b, which takes longer than using it once.
      openblas_nolapack.cblas_sgemv(
          openblas_nolapack.CblasRowMajor,
          openblas_nolapack.CblasNoTrans,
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

  void add(Matrix other) {
    openblas_nolapack.cblas_saxpy(rows * columns, 1, other.data, 1, data, 1);
  }

  private void multiply(
      Matrix a, boolean flipA, Matrix b, boolean flipB, int count, int inner, float keep) {
    openblas_nolapack.cblas_sgemm(
        openblas_nolapack.CblasRowMajor,
        flipA ? openblas_nolapack.CblasTrans : openblas_nolapack.CblasNoTrans,
        flipB ? openblas_nolapack.CblasTrans : openblas_nolapack.CblasNoTrans,
        count,
        columns,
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
