package org.luxrig.signal;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** Fits {@code output = offset + taps * input} by least squares, for any output of one input. */
public final class FirRegression {
  /** Keeps the taps small at frequencies that the input does not excite. */
  private static final double RIDGE = 1e-7;

  private final float[] input;
  private final List<Span> spans;
  private final int firstLag;
  private final int count;
  private final double[] inputMeans;
  private final RealMatrix gram;

  /** Prepares fits over {@code spans} of the output. The input is at its mean beyond its ends. */
  public FirRegression(float[] input, List<Span> spans, int firstLag, int lastLag) {
    this.input = Signals.scaled(input, 1, -Signals.mean(input));
    this.spans = spans;
    this.firstLag = firstLag;
    count = spans.stream().mapToInt(Span::length).sum();
    int size = lastLag - firstLag + 1;
    double[] sums = Signals.runningSums(this.input);
    IntToDoubleFunction before = n -> sums[Math.max(0, Math.min(input.length, n))];
    inputMeans = new double[size];
    for (int i = 0; i < size; i++) {
      int lag = firstLag + i;
      ToDoubleFunction<Span> sum =
          span -> before.applyAsDouble(span.to() - lag) - before.applyAsDouble(span.from() - lag);
      inputMeans[i] = spans.stream().mapToDouble(sum).sum() / count;
    }
    gram = gram(size);
  }

  /** Each diagonal follows from its first element by what enters and leaves at the spans' ends. */
  private RealMatrix gram(int size) {
    float[] earliest = new float[input.length];
    for (int n = 0; n < input.length; n++) {
      earliest[n] = inputAt(n - firstLag);
    }
    double[] firstRow = correlate(earliest, size);
    double[][] matrix = new double[size][size];
    for (int gap = 0; gap < size; gap++) {
      double sum = firstRow[gap];
      for (int i = 0; i + gap < size; i++) {
        matrix[i][i + gap] = sum - count * inputMeans[i] * inputMeans[i + gap];
        matrix[i + gap][i] = matrix[i][i + gap];
        for (Span span : spans) {
          int enters = span.from() - 1 - firstLag - i;
          int leaves = span.to() - 1 - firstLag - i;
          sum += (double) inputAt(enters) * inputAt(enters - gap);
          sum -= (double) inputAt(leaves) * inputAt(leaves - gap);
        }
      }
    }
    return new Array2DRowRealMatrix(matrix, false);
  }

  private float inputAt(int n) {
    return n < 0 || n >= input.length ? 0 : input[n];
  }

  private double[] correlate(float[] output, int size) {
    return LaggedProducts.of(output, input, spans, firstLag, size);
  }

  /** Correlates an output with the input, after which any range of lags can be fitted to it. */
  public Fits against(float[] output) {
    double mean =
        spans.stream().mapToDouble(s -> Signals.mean(output, s) * s.length()).sum() / count;
    float[] centred = Signals.scaled(output, 1, -mean);
    double total = Signals.centredDot(centred, centred, spans);
    for (Span span : spans) {
      total += span.length() * Math.pow(Signals.mean(centred, span), 2);
    }
    return new Fits(correlate(centred, inputMeans.length), total);
  }

  /** The least-squares fits to one output, over any range of lags. */
  public final class Fits {
    private final double[] moment;
    private final double totalSquares;

    private Fits(double[] moment, double totalSquares) {
      this.moment = moment;
      this.totalSquares = totalSquares;
    }

    /** Fits every prepared lag. */
    public Fir all() {
      return over(firstLag, firstLag + moment.length - 1);
    }

    /** Fits the lags from {@code first} to {@code last}. */
    public Fir over(int first, int last) {
      int[] indices = IntStream.rangeClosed(first - firstLag, last - firstLag).toArray();
      return new Fir(factor(indices).getSolver().solve(moments(indices)).toArray(), -first);
    }

    /** Fits the run of lags around lag 0 with the least Bayesian information criterion. */
    public Fir parsimonious() {
      int zero = -firstLag;
      int last = bestEnd(0, moment.length - 1, zero);
      int first = bestEnd(last, 0, zero);
      return over(first + firstLag, bestEnd(first, moment.length - 1, zero) + firstLag);
    }

    /** One Cholesky factor gives the residual of every run that begins at {@code from}. */
    private int bestEnd(int from, int limit, int mustInclude) {
      int direction = limit >= from ? 1 : -1;
      int[] indices =
          IntStream.rangeClosed(0, Math.abs(limit - from)).map(i -> from + direction * i).toArray();
      RealVector gains = moments(indices);
      MatrixUtils.solveLowerTriangularSystem(factor(indices).getL(), gains);
      double residual = totalSquares;
      double bestScore = Double.POSITIVE_INFINITY;
      int best = mustInclude;
      for (int i = 0; i < indices.length; i++) {
        residual -= gains.getEntry(i) * gains.getEntry(i);
        double score =
            count * Math.log(Math.max(residual, 10 * RIDGE * totalSquares)) + i * Math.log(count);
        if (i >= Math.abs(mustInclude - from) && score < bestScore) {
          bestScore = score;
          best = indices[i];
        }
      }
      return best;
    }

    private CholeskyDecomposition factor(int[] indices) {
      return NormalEquations.factor(gram.getSubMatrix(indices, indices), RIDGE);
    }

    private RealVector moments(int[] indices) {
      return new ArrayRealVector(Arrays.stream(indices).mapToDouble(i -> moment[i]).toArray());
    }
  }
}
