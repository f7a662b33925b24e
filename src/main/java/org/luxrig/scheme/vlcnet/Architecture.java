package org.luxrig.scheme.vlcnet;

import org.deeplearning4j.nn.conf.ConvolutionMode;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.layers.BatchNormalization;
import org.deeplearning4j.nn.conf.layers.ConvolutionLayer;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.EmbeddingLayer;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.conf.preprocessor.CnnToFeedForwardPreProcessor;
import org.deeplearning4j.nn.conf.preprocessor.FeedForwardToCnnPreProcessor;
import org.luxrig.neural.Network;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.lossfunctions.LossFunctions;

/** The networks of the thesis' Table 3.1, in stock DL4J layers. */
final class Architecture {
  static final double LEARNING_RATE = 0.005;
  static final int CHANNELS = 16;
  static final int KERNEL = 5;
  static final int WIDE = 100;
  static final int NARROW = 50;

  private Architecture() {}

  /** E1 and E2, from a message's number to the input of FRAU. */
  static MultiLayerConfiguration encoder(int messages, int chips, long seed) {
    return Network.layers(seed, LEARNING_RATE)
        .layer(new EmbeddingLayer.Builder().nIn(messages).nOut(chips).hasBias(true).build())
        .layer(normalisation(chips))
        .build();
  }

  /** D1 to D9, from a window of samples to the probability of each message. */
  static MultiLayerConfiguration receiver(int samples, int messages, long seed) {
    return Network.layers(seed, LEARNING_RATE)
        .layer(
            new ConvolutionLayer.Builder(1, KERNEL)
                .nIn(1)
                .nOut(CHANNELS)
                .convolutionMode(ConvolutionMode.Same)
                .activation(Activation.RELU)
                .build())
        .layer(normalisation(CHANNELS * samples))
        .layer(dense(CHANNELS * samples, WIDE))
        .layer(normalisation(WIDE))
        .layer(dense(WIDE, NARROW))
        .layer(normalisation(NARROW))
        .layer(dense(NARROW, NARROW))
        .layer(normalisation(NARROW))
        .layer(
            new OutputLayer.Builder(LossFunctions.LossFunction.MCXENT)
                .nIn(NARROW)
                .nOut(messages)
                .activation(Activation.SOFTMAX)
                .build())
        .inputPreProcessor(0, new FeedForwardToCnnPreProcessor(1, samples, 1))
        .inputPreProcessor(1, new CnnToFeedForwardPreProcessor(1, samples, CHANNELS))
        .build();
  }

  private static Layer dense(int inputs, int outputs) {
    return new DenseLayer.Builder().nIn(inputs).nOut(outputs).activation(Activation.RELU).build();
  }

  private static Layer normalisation(int width) {
    return new BatchNormalization.Builder().nIn(width).nOut(width).build();
  }
}
