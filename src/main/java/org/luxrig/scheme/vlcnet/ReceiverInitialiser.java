package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.luxrig.channel.Channel;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Signals;

/**
 * Initialises the Table 3.1 receiver to the best linear classifier instead of random weights.
 *
 * <p>A ReLU with a large bias is always active, so some units of each layer can pass the window's
 * principal components straight to the output layer, which is then solved in closed form. Under
 * shot noise, the convolution first applies a variance-stabilising curve to each sample. All other
 * units start at random, for gradient descent to use.
 */
final class ReceiverInitialiser {
  /**
   * The bias of an always-active unit, in standard deviations. It is enough for any room that the
   * receiver is later moved to.
   */
  private static final double ALWAYS_ON = 30;

  private static final int BENDS = 7;
  private static final int SAMPLES = 8192;

  private ReceiverInitialiser() {}

  static Network of(SimulatedRoom room, Job job) {
    int width = room.window().length();
    int messages = room.codebook().words().length;
    Network network =
        Network.initial(
            Architecture.receiver(width, messages, job.random("weights", 0).nextLong()));
    float[][] windows = room.draw(SAMPLES, job.random("start", 0)).windows();

    double[] slopes = bendSamples(network, room, windows);
    network.settle(1, windows);
    int carried = carryComponents(network, slopes, windows);
    for (int layer = 4; layer < network.layers() - 1; layer += 2) {
      network.settle(layer - 1, windows);
      for (int unit = 0; unit < carried; unit++) {
        double[] weights = new double[unit + 1];
        weights[unit] = 1;
        network.setUnit(layer, unit, weights, 0);
      }
    }
    network.settle(network.layers() - 2, windows);
    return room.withOutputSolved(network, job).orElseThrow();
  }

  /**
   * Makes the first convolution channels one linear unit and some ReLUs. Returns the weights that
   * sum them to a variance-stabilising curve, whose slope is one over the noise's standard
   * deviation.
   */
  private static double[] bendSamples(Network network, SimulatedRoom room, float[][] windows) {
    int width = room.window().length();
    double top = Arrays.stream(windows).mapToDouble(Signals::max).average().orElseThrow();
    Channel channel = room.link().channel();
    double[] weights = new double[BENDS + 1];
    double slope = 0;
    for (int bend = 0; bend <= BENDS; bend++) {
      double from = top * bend / (BENDS + 1);
      for (int place = 0; place < width; place++) {
        // A window shorter than the kernel shows only some of its taps at each place.
        double[] row = new double[width];
        row[place] = 1;
        network.setUnit(0, bend * width + place, row, bend == 0 ? ALWAYS_ON : -from);
      }
      double next =
          Math.sqrt(channel.darkVariance() / channel.variance(from + top / (2 * BENDS + 2)));
      weights[bend] = next - slope;
      slope = next;
    }
    return weights;
  }

  /**
   * Makes the first dense units the whitened principal components of the variance-stabilised
   * samples.
   */
  private static int carryComponents(Network network, double[] slopes, float[][] windows) {
    int width = windows[0].length;
    double[][] bent = new double[windows.length][width];
    Classifier.upTo(network, 1)
        .run(
            windows,
            (example, channels) -> {
              for (int i = 0; i < slopes.length * width; i++) {
                bent[example][i % width] += slopes[i / width] * channels[i];
              }
            });
    RealMatrix samples = new Array2DRowRealMatrix(bent, false);
    RealVector mean =
        new ArrayRealVector(
            IntStream.range(0, width)
                .mapToDouble(i -> StatUtils.mean(samples.getColumn(i)))
                .toArray());
    EigenDecomposition components =
        new EigenDecomposition(new Covariance(samples).getCovarianceMatrix());
    int carried = Math.min(width, Architecture.NARROW);
    for (int unit = 0; unit < carried; unit++) {
      // Weak components are not fully whitened, since they may be strong in another room.
      double variance =
          Math.max(components.getRealEigenvalue(unit), 0.01 * components.getRealEigenvalue(0));
      RealVector direction = components.getEigenvector(unit).mapDivide(Math.sqrt(variance));
      double[] weights = new double[slopes.length * width];
      Arrays.setAll(weights, i -> slopes[i / width] * direction.getEntry(i % width));
      network.setUnit(2, unit, weights, ALWAYS_ON - direction.dotProduct(mean));
    }
    return carried;
  }
}
