package org.luxrig.internal.model;

import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.neural.Classifier;
import org.luxrig.signal.NormalEquations;

/** The linear classifier for classes that differ in their means and share one covariance. */
public final class GaussianScores {
  private GaussianScores() {}

  /**
   * The same for a covariance and a common bias that are estimated from examples.
   *
   * @param errors how far each example is from the mean of its class
   */
  public static Classifier ofErrors(float[][] means, float[][] errors) {
    int size = means[0].length;
    double[] bias = new double[size];
    double[][] covariance = new double[size][size];
    for (float[] error : errors) {
      double[] row = Vectors.toDoubles(error);
      for (int i = 0; i < size; i++) {
        bias[i] += row[i] / errors.length;
        addTo(covariance[i], row[i] / errors.length, row);
      }
    }
    for (int i = 0; i < size; i++) {
      addTo(covariance[i], -bias[i], bias);
    }
    double[][] centres = new double[means.length][];
    for (int m = 0; m < means.length; m++) {
      centres[m] = Vectors.toDoubles(means[m]);
      addTo(centres[m], 1, bias);
    }
    return of(centres, new Array2DRowRealMatrix(covariance, false));
  }

  private static void addTo(double[] sum, double factor, double[] row) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * row[i];
    }
  }

  /** Its output for each class is the log-likelihood, up to a constant that all share. */
  public static Classifier of(double[][] means, RealMatrix covariance) {
    double[][] precision =
        NormalEquations.factor(covariance, 1e-9).getSolver().getInverse().getData();
    int size = covariance.getRowDimension();
    float[][] weights = new float[means.length][size + 1];
    for (int m = 0; m < means.length; m++) {
      double[] direction = new double[size];
      for (int i = 0; i < size; i++) {
        addTo(direction, means[m][i], precision[i]);
      }
      double bias = 0;
      for (int i = 0; i < size; i++) {
        weights[m][i] = (float) direction[i];
        bias -= direction[i] * means[m][i] / 2;
      }
      weights[m][size] = (float) bias;
    }
    return Classifier.linear(weights);
  }
}
