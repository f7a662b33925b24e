package org.luxrig.internal.virtual;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/**
 * The ABC rate equation of an LED's carrier density: dn/dt = k (drive - A n - B n² - C n³), with
 * light n².
 *
 * <p>The density n is 1 at steady full drive. So A, B and C are the fractions of that current which
 * recombine at defects, radiatively and by the Auger process, and they sum to 1.
 */
record RateEquation(double defectLoss, double augerLoss) {
  /** The integration's steps are no longer than this part of the shortest carrier lifetime. */
  private static final double LONGEST_STEP = 0.25;

  /** Bounds a time step's cost when a host runs a served board far below its file's rate. */
  private static final double MOST_LIFETIMES = 16;

  private double radiative() {
    return 1 - defectLoss - augerLoss;
  }

  private double recombination(double n) {
    return defectLoss * n + n * n * (radiative() + augerLoss * n);
  }

  private double recombinationSlope(double n) {
    return defectLoss + n * (2 * radiative() + 3 * augerLoss * n);
  }

  private double steadyDensity(double drive) {
    return new BrentSolver(1e-14, 1e-14, 0).solve(1000, n -> recombination(n) - drive, 0, 2);
  }

  double steadyLight(double drive) {
    return Math.pow(steadyDensity(drive), 2);
  }

  /**
   * An LED that takes the drive during each time step, and returns the mean light over it.
   *
   * @param bandwidthHz the half-power frequency for a small signal at full drive, which sets k
   */
  DoubleUnaryOperator inSteps(double bandwidthHz, double stepSeconds, double settledDrive) {
    double lifetimes = Math.min(MOST_LIFETIMES, 2 * Math.PI * bandwidthHz * stepSeconds);
    int parts = (int) Math.ceil(lifetimes / LONGEST_STEP);
    double length = lifetimes / parts / recombinationSlope(1);
    double weight = 0.5 / parts;
    return new DoubleUnaryOperator() {
      private double density = steadyDensity(settledDrive);

      @Override
      public double applyAsDouble(double drive) {
        double n = density;
        double light = 0;
        for (int i = 0; i < parts; i++) {
          // The Taylor series of n, to the second order.
          double next =
              n
                  + (drive - recombination(n))
                      * (length - length * length / 2 * recombinationSlope(n));
          light += n * n + next * next;
          n = next;
        }
        density = n;
        return weight * light;
      }
    };
  }
}
