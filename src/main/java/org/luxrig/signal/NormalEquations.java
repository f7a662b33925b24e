package org.luxrig.signal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** Weighted least squares, one row at a time. */
public final class NormalEquations {
  /** Only its lower triangle is summed. */
  private final double[][] gram;

  private final double[] moment;

  public NormalEquations(int unknowns) {
    gram = new double[unknowns][unknowns];
    moment = new double[unknowns];
  }

  /** Adds the observation {@code row . unknowns = target}. */
  public void add(double[] row, double target, double weight) {
    for (int i = 0; i < moment.length; i++) {
      double weighted = weight * row[i];
      moment[i] += weighted * target;
      double[] sums = gram[i];
      for (int j = 0; j <= i; j++) {
        sums[j] += weighted * row[j];
      }
    }
  }

  /** Solves for the chosen unknowns, with the others held at zero. */
  public double[] solve(IntStream chosen) {
    int[] indices = chosen.toArray();
    double[][] chosenGram = new double[indices.length][indices.length];
    for (int i = 0; i < indices.length; i++) {
      for (int j = 0; j < indices.length; j++) {
        chosenGram[i][j] = gram[Math.max(indices[i], indices[j])][Math.min(indices[i], indices[j])];
      }
    }
    RealMatrix part = new Array2DRowRealMatrix(chosenGram, false);
    double[] right = Arrays.stream(indices).mapToDouble(i -> moment[i]).toArray();
    RealVector solved = factor(part, 1e-9).getSolver().solve(new ArrayRealVector(right, false));
    double[] solution = new double[moment.length];
    for (int i = 0; i < indices.length; i++) {
      solution[indices[i]] = solved.getEntry(i);
    }
    return solution;
  }

  public double[] solve() {
    return solve(IntStream.range(0, moment.length));
  }

  /** How much of the targets' weighted sum of squares a solution accounts for. */
  public double explained(double[] solution) {
    return new ArrayRealVector(solution, false).dotProduct(new ArrayRealVector(moment, false));
  }

  /**
   * The Cholesky factor of a covariance matrix that rounding may have left asymmetric or singular.
   *
   * @param ridge the fraction of each diagonal element to add to it
   */
  public static CholeskyDecomposition factor(RealMatrix covariance, double ridge) {
    RealMatrix matrix = covariance.add(covariance.transpose()).scalarMultiply(0.5);
    double floor = 1e-6 * matrix.getTrace() / matrix.getRowDimension() + 1e-200;
    for (int i = 0; i < matrix.getRowDimension(); i++) {
      matrix.addToEntry(i, i, ridge * Math.max(floor, matrix.getEntry(i, i)));
    }
    return new CholeskyDecomposition(matrix, 1e-12, 0);
  }
}
