package org.luxrig.scheme.csnet;

import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.preprocessor.CnnToFeedForwardPreProcessor;
import org.deeplearning4j.nn.conf.preprocessor.FeedForwardToCnnPreProcessor;
import org.luxrig.internal.descent.Layers;
import org.luxrig.neural.Network;
import org.nd4j.linalg.activations.Activation;

/** The networks of the paper's Tables II, III and VIII, in stock DL4J layers. */
final class DecoderNetworks {
  /** How many boundaries the segmenting network gives. */
  static final int BOUNDARIES = CsNetSpec.PACKET_CHIPS / 2;

  private static final int[][] UNITS = {
    {32, 16, 8}, {64, 32, 16}, {128, 64, 32}, {128, 128, 64}, {256, 128, 64}
  };
  private static final int[][] KERNELS = {
    {8, 12, 8}, {8, 14, 8}, {8, 16, 8}, {16, 16, 12}, {16, 32, 12}
  };
  private static final int TAPS = 3;

  private DecoderNetworks() {}

  static MultiLayerConfiguration of(CsNetSpec size, long seed) {
    NeuralNetConfiguration.ListBuilder layers = Network.layers(seed);
    if (size.table().isVariableLength()) {
      return layers
          .layer(Layers.convolution(1, 16, 4, false))
          .layer(Layers.convolution(16, 32, 5, false))
          .layer(Layers.convolution(32, 20, 5, false))
          .layer(Layers.dense(20, 80))
          .layer(Layers.dense(80, 30))
          .layer(Layers.output(30, BOUNDARIES, Activation.RELU))
          .inputPreProcessor(0, new FeedForwardToCnnPreProcessor(1, CsNetSpec.PACKET_CHIPS, 1))
          .inputPreProcessor(3, new CnnToFeedForwardPreProcessor(1, 1, 20))
          .build();
    }
    int chips = size.line().chips();
    if (!size.convolutional()) {
      int[] units = UNITS[size.words() - 1];
      return layers
          .layer(Layers.dense(chips, units[0]))
          .layer(Layers.dense(units[0], units[1]))
          .layer(Layers.dense(units[1], units[2]))
          .layer(Layers.output(units[2], size.bits(), Activation.SIGMOID))
          .build();
    }
    int[] kernels = KERNELS[size.words() - 1];
    int width = chips - TAPS + 1;
    return layers
        .layer(Layers.convolution(1, kernels[0], TAPS, false))
        .layer(Layers.convolution(kernels[0], kernels[1], TAPS, true))
        .layer(Layers.convolution(kernels[1], kernels[2], TAPS, true))
        .layer(Layers.output(width * kernels[2], size.bits(), Activation.SIGMOID))
        .inputPreProcessor(0, new FeedForwardToCnnPreProcessor(1, chips, 1))
        .inputPreProcessor(3, new CnnToFeedForwardPreProcessor(1, width, kernels[2]))
        .build();
  }
}
