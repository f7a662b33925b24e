package org.luxrig.scheme.csnet;

import org.deeplearning4j.nn.conf.ConvolutionMode;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.ConvolutionLayer;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.conf.preprocessor.CnnToFeedForwardPreProcessor;
import org.deeplearning4j.nn.conf.preprocessor.FeedForwardToCnnPreProcessor;
import org.luxrig.neural.Network;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.lossfunctions.LossFunctions;

/** The networks of the paper's Tables II, III and VIII, in stock DL4J layers. */
final class Decoders {
  /** How many boundaries the segmenting network gives. */
  static final int BOUNDARIES = CsNetSpec.PACKET_CHIPS / 2;

  private static final int[][] UNITS = {
    {32, 16, 8}, {64, 32, 16}, {128, 64, 32}, {128, 128, 64}, {256, 128, 64}
  };
  private static final int[][] KERNELS = {
    {8, 12, 8}, {8, 14, 8}, {8, 16, 8}, {16, 16, 12}, {16, 32, 12}
  };
  private static final int TAPS = 3;

  private Decoders() {}

  static MultiLayerConfiguration of(CsNetSpec size, long seed) {
    NeuralNetConfiguration.ListBuilder layers = Network.layers(seed);
    if (size.table().isVariableLength()) {
      return layers
          .layer(convolution(1, 16, 4, false))
          .layer(convolution(16, 32, 5, false))
          .layer(convolution(32, 20, 5, false))
          .layer(dense(20, 80))
          .layer(dense(80, 30))
          .layer(output(30, BOUNDARIES, Activation.RELU))
          .inputPreProcessor(0, new FeedForwardToCnnPreProcessor(1, CsNetSpec.PACKET_CHIPS, 1))
          .inputPreProcessor(3, new CnnToFeedForwardPreProcessor(1, 1, 20))
          .build();
    }
    int chips = size.line().chips();
    if (!size.convolutional()) {
      int[] units = UNITS[size.words() - 1];
      return layers
          .layer(dense(chips, units[0]))
          .layer(dense(units[0], units[1]))
          .layer(dense(units[1], units[2]))
          .layer(output(units[2], size.bits(), Activation.SIGMOID))
          .build();
    }
    int[] kernels = KERNELS[size.words() - 1];
    int width = chips - TAPS + 1;
    return layers
        .layer(convolution(1, kernels[0], TAPS, false))
        .layer(convolution(kernels[0], kernels[1], TAPS, true))
        .layer(convolution(kernels[1], kernels[2], TAPS, true))
        .layer(output(width * kernels[2], size.bits(), Activation.SIGMOID))
        .inputPreProcessor(0, new FeedForwardToCnnPreProcessor(1, chips, 1))
        .inputPreProcessor(3, new CnnToFeedForwardPreProcessor(1, width, kernels[2]))
        .build();
  }

  private static Layer convolution(int channelsIn, int channelsOut, int taps, boolean padded) {
    return new ConvolutionLayer.Builder(1, taps)
        .nIn(channelsIn)
        .nOut(channelsOut)
        .convolutionMode(padded ? ConvolutionMode.Same : ConvolutionMode.Truncate)
        .activation(Activation.RELU)
        .build();
  }

  private static Layer dense(int inputs, int outputs) {
    return new DenseLayer.Builder().nIn(inputs).nOut(outputs).activation(Activation.RELU).build();
  }

  private static Layer output(int inputs, int outputs, Activation activation) {
    return new OutputLayer.Builder(LossFunctions.LossFunction.MSE)
        .nIn(inputs)
        .nOut(outputs)
        .activation(activation)
        .build();
  }
}
