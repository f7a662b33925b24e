package org.luxrig.internal.model;

import org.apache.commons.math3.linear.RealMatrix;
import org.luxrig.neural.Classifier;
import org.luxrig.signal.NormalEquations;

/** The linear classifier for classes that differ in their means and share one covariance. */
public final class GaussianScores {
  private GaussianScores() {}

  /** Its output for each class is the log-likelihood, up to a constant that all share. */
  public static Classifier of(double[][] means, RealMatrix covariance) {
    RealMatrix precision = NormalEquations.factor(covariance, 1e-9).getSolver().getInverse();
    int size = covariance.getRowDimension();
    float[][] weights = new float[means.length][size + 1];
    for (int m = 0; m < means.length; m++) {
      double[] direction = precision.operate(means[m]);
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
