package org.luxrig.neural;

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

  public static float[] parameters(Network network) {
    return network.parameters;
  }

  public static float[] gradient(Trainer trainer) {
    return trainer.gradient();
  }
}
