package org.luxrig.neural;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.luxrig.signal.NormalEquations;

/**
 * Solves a classifier's output layer in closed form, by linear discriminant analysis of the hidden
 * units that never switch off. Those units are linear in the input, so under Gaussian noise of one
 * variance the result is the maximum-likelihood rule.
 */
public final class Discriminant {
  private final Network network;
  private final Classifier hidden;
  private final double[][] sums;
  private final int[] counts;
  private final double[][] products;
  private final boolean[] switches;

  /** Prepares for a network that ends in a dense layer, a batch normalisation and the output. */
  public Discriminant(Network network) {
    this.network = network;
    hidden = Classifier.upTo(network, network.layers() - 2);
    Layout output = network.layouts.get(network.layers() - 1);
    sums = new double[output.outputs()][output.inputs()];
    counts = new int[output.outputs()];
    products = new double[output.inputs()][output.inputs()];
    switches = new boolean[output.inputs()];
  }

  /** Adds examples. Every class needs some. */
  public void add(float[][] inputs, int[] labels) {
    double[] row = new double[switches.length];
    hidden.run(
        inputs,
        (input, units) -> {
          counts[labels[input]]++;
          for (int i = 0; i < row.length; i++) {
            row[i] = units[i];
            switches[i] |= units[i] == 0;
            sums[labels[input]][i] += row[i];
          }
          addOuterProduct(products, row, 1);
        });
  }

  private static void addOuterProduct(double[][] matrix, double[] row, double weight) {
    for (int i = 0; i < row.length; i++) {
      double factor = weight * row[i];
      double[] target = matrix[i];
      for (int j = 0; j < row.length; j++) {
        target[j] += factor * row[j];
      }
    }
  }

  /** The network with its output layer solved, unless it has no such units. */
  public Optional<Network> solve() {
    int[] linear = IntStream.range(0, switches.length).filter(i -> !switches[i]).toArray();
    if (linear.length == 0) {
      return Optional.empty();
    }
    double[][] scatter = Arrays.stream(products).map(double[]::clone).toArray(double[][]::new);
    RealVector[] means = new RealVector[sums.length];
    RealVector centre = new ArrayRealVector(linear.length);
    for (int label = 0; label < sums.length; label++) {
      double[] sum = sums[label];
      addOuterProduct(scatter, sum, -1.0 / counts[label]);
      means[label] =
          new ArrayRealVector(Arrays.stream(linear).mapToDouble(i -> sum[i]).toArray())
              .mapDivide(counts[label]);
      centre = centre.add(means[label].mapDivide(sums.length));
    }
    RealMatrix within =
        new Array2DRowRealMatrix(scatter, false)
            .getSubMatrix(linear, linear)
            .scalarMultiply(1.0 / IntStream.of(counts).sum());
    RealMatrix precision = NormalEquations.factor(within, 1e-6).getSolver().getInverse();
    Network solved = network.copy();
    double[] weights = new double[switches.length];
    for (int label = 0; label < sums.length; label++) {
      RealVector direction = precision.operate(means[label].subtract(centre));
      for (int i = 0; i < linear.length; i++) {
        weights[linear[i]] = direction.getEntry(i);
      }
      solved.setUnit(
          network.layers() - 1,
          label,
          weights,
          -direction.dotProduct(means[label].add(centre)) / 2);
    }
    return Optional.of(solved);
  }
}
