package org.luxrig.neural;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;

/** Runs a network through DL4J's own layers, as the twin of the fast kernels. */
public final class Stock {
  private Stock() {}

  public static MultiLayerNetwork of(Network network) {
    return network.stock();
  }

  public static DataSet batch(float[][] inputs, int[] labels, int classes) {
    INDArray oneHot = Nd4j.zeros(labels.length, classes);
    for (int row = 0; row < labels.length; row++) {
      oneHot.putScalar(row, labels[row], 1);
    }
    return new DataSet(Nd4j.create(inputs), oneHot);
  }

  public static float[][] gaussian(int rows, int columns, Random random) {
    float[][] values = new float[rows][columns];
    for (float[] row : values) {
      for (int i = 0; i < columns; i++) {
        row[i] = (float) random.nextGaussian();
      }
    }
    return values;
  }

  public static float[] flat(float[][] rows) {
    FloatBuffer buffer = FloatBuffer.allocate(rows.length * rows[0].length);
    Arrays.stream(rows).forEach(buffer::put);
    return buffer.array();
  }

  public static void assertAgree(String what, float[] actual, float[] expected) {
    double error =
        IntStream.range(0, expected.length)
            .mapToDouble(i -> Math.pow(actual[i] - expected[i], 2))
            .sum();
    double size =
        IntStream.range(0, expected.length).mapToDouble(i -> Math.pow(expected[i], 2)).sum();
    assertThat(Math.sqrt(error / size)).as(what).isLessThan(5e-4);
  }

  public static float[] parameters(Network network) {
    return network.parameters;
  }

  public static float[] gradient(Trainer trainer) {
    return trainer.gradient();
  }
}
