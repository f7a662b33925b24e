package org.luxrig.internal.descent;

import org.deeplearning4j.nn.conf.ConvolutionMode;
import org.deeplearning4j.nn.conf.layers.BatchNormalization;
import org.deeplearning4j.nn.conf.layers.ConvolutionLayer;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;

/** The stock DL4J layers that the networks are built from. Hidden layers end in a rectifier. */
public final class Layers {
  private Layers() {}

  public static Layer convolution(int channelsIn, int channelsOut, int taps, boolean padded) {
    return new ConvolutionLayer.Builder(1, taps)
        .nIn(channelsIn)
        .nOut(channelsOut)
        .convolutionMode(padded ? ConvolutionMode.Same : ConvolutionMode.Truncate)
        .activation(Activation.RELU)
        .build();
  }

  public static Layer dense(int inputs, int outputs) {
    return new DenseLayer.Builder().nIn(inputs).nOut(outputs).activation(Activation.RELU).build();
  }

  /**
   * The last layer, whose loss is the cross-entropy behind a softmax, and otherwise the squared
   * error.
   */
  public static Layer output(int inputs, int outputs, Activation activation) {
    LossFunction loss = activation == Activation.SOFTMAX ? LossFunction.MCXENT : LossFunction.MSE;
    return new OutputLayer.Builder(loss).nIn(inputs).nOut(outputs).activation(activation).build();
  }

  public static Layer normalisation(int width) {
    return new BatchNormalization.Builder().nIn(width).nOut(width).build();
  }
}
