package org.luxrig.internal.track;

import java.util.Arrays;

/**
 * Least squares with coefficients that change smoothly in time: each is a straight line between
 * evenly spaced knots, with a penalty on its second differences. The weight of that penalty is the
 * likeliest one given the data (restricted maximum likelihood), so a slow link is averaged over a
 * long time and a quick one over a short time.
 */
final class SplineRegression {
  /** The penalty's weights that are tried, as powers of this factor. */
  private static final double FACTOR = 6;

  private static final int LEAST_POWER = -1;
  private static final int FIRST_POWER = 4;
  private static final int MOST_POWER = 9;

  private final int size;
  private final int knots;
  private final int width;

  /** The normal equations, by rows that end at the diagonal. */
  private final double[][] band;

  private final double[] moments;
  private final double[] stiffness;
  private final double[] ridges;
  private double squares;
  private double count;

  /**
   * The coefficients at each knot.
   *
   * @param variance of the noise
   * @param power of the penalty's weight
   */
  record Solution(double[][] coefficients, double variance, int power, double deviance) {}

  /**
   * Starts with no observations.
   *
   * @param stiffness for each coefficient, its share of the penalty
   * @param ridges for each coefficient, how firmly it is held to 0 at each knot
   */
  SplineRegression(int knots, double[] stiffness, double[] ridges) {
    this.knots = knots;
    this.stiffness = stiffness;
    this.ridges = ridges;
    size = stiffness.length;
    width = 2 * size;
    band = new double[knots * size][width + 1];
    moments = new double[knots * size];
  }

  /**
   * Adds observations that are so close in time that the coefficients are the same for all.
   *
   * @param time in knots
   * @param regressors one array for each coefficient, as long as {@code targets}
   */
  void add(double time, float[][] regressors, float[] targets) {
    int knot = Math.min(knots - 2, (int) time);
    double late = time - knot;
    double early = 1 - late;
    int first = knot * size;
    for (int i = 0; i < size; i++) {
      double moment = dot(regressors[i], targets);
      moments[first + i] += early * moment;
      moments[first + size + i] += late * moment;
      for (int j = 0; j <= i; j++) {
        double product = dot(regressors[i], regressors[j]);
        band[first + i][width - i + j] += early * early * product;
        band[first + size + i][width - i + j] += late * late * product;
        band[first + size + i][width - size - i + j] += early * late * product;
        if (j < i) {
          band[first + size + j][width - size - j + i] += early * late * product;
        }
      }
    }
    squares += dot(targets, targets);
    count += targets.length;
  }

  private static double dot(float[] a, float[] b) {
    double even = 0;
    double odd = 0;
    for (int n = 1; n < a.length; n += 2) {
      even += a[n - 1] * b[n - 1];
      odd += a[n] * b[n];
    }
    return even + odd + (a.length % 2 == 1 ? a[a.length - 1] * b[a.length - 1] : 0);
  }

  /** Solves with the likeliest penalty. */
  Solution solve() {
    Solution best = solve(FIRST_POWER);
    for (int direction = 1; direction >= -1 && best.power == FIRST_POWER; direction -= 2) {
      for (int power = FIRST_POWER + direction;
          power >= LEAST_POWER && power <= MOST_POWER;
          power += direction) {
        Solution trial = solve(power);
        if (!(trial.deviance < best.deviance)) {
          break;
        }
        best = trial;
      }
    }
    return best;
  }

  Solution solve(int power) {
    double weight = Math.pow(FACTOR, power);
    double[][] factor = penalised(weight);
    double logDeterminant = factorise(factor);
    double[] solved = moments.clone();
    double explained = 0;
    for (int row = 0; row < solved.length; row++) {
      for (int at = Math.max(0, width - row); at < width; at++) {
        solved[row] -= factor[row][at] * solved[row - width + at];
      }
      solved[row] /= factor[row][width];
      explained += solved[row] * solved[row];
    }
    for (int row = solved.length - 1; row >= 0; row--) {
      solved[row] /= factor[row][width];
      for (int at = Math.max(0, width - row); at < width; at++) {
        solved[row - width + at] -= factor[row][at] * solved[row];
      }
    }
    double[][] coefficients = new double[knots][];
    Arrays.setAll(coefficients, knot -> Arrays.copyOfRange(solved, knot * size, (knot + 1) * size));
    double freedom = Math.max(count / 2, count - 2 * size);
    double variance = Math.max(1e-9, (squares - explained) / freedom);
    double deviance = freedom * Math.log(variance) + logDeterminant - priorLogDeterminant(weight);
    return new Solution(coefficients, variance, power, deviance);
  }

  /** The eigenvalues of a second difference's square are close to those of a cosine transform. */
  private double priorLogDeterminant(double weight) {
    double sum = 0;
    for (int mode = 2; mode < knots; mode++) {
      double eigenvalue = Math.pow(2 * Math.sin(Math.PI * (mode - 0.5) / (2 * knots)), 4);
      for (int i = 0; i < size; i++) {
        sum += Math.log(weight * stiffness[i] * eigenvalue + ridges[i]);
      }
    }
    return sum;
  }

  private double[][] penalised(double weight) {
    double[][] matrix = Arrays.stream(band).map(double[]::clone).toArray(double[][]::new);
    double[] difference = {1, -2, 1};
    for (int i = 0; i < size; i++) {
      for (int knot = 0; knot < knots; knot++) {
        matrix[knot * size + i][width] += ridges[i];
        for (int a = 0; a < 3 && knot + 2 < knots; a++) {
          for (int b = 0; b <= a; b++) {
            matrix[(knot + a) * size + i][width - (a - b) * size] +=
                weight * stiffness[i] * difference[a] * difference[b];
          }
        }
      }
    }
    return matrix;
  }

  /** The Cholesky factor of a band matrix, in place. Returns the log of its determinant. */
  private double factorise(double[][] matrix) {
    double logDeterminant = 0;
    for (int row = 0; row < matrix.length; row++) {
      double[] own = matrix[row];
      int first = Math.max(0, width - row);
      for (int at = first; at <= width; at++) {
        double[] other = matrix[row - width + at];
        double sum = own[at];
        for (int k = first; k < at; k++) {
          sum -= own[k] * other[k + width - at];
        }
        own[at] = at < width ? sum / other[width] : Math.sqrt(Math.max(1e-12, sum));
      }
      logDeterminant += 2 * Math.log(own[width]);
    }
    return logDeterminant;
  }
}
