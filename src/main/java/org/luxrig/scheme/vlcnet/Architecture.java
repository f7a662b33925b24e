package org.luxrig.scheme.vlcnet;

import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.layers.EmbeddingLayer;
import org.deeplearning4j.nn.conf.preprocessor.CnnToFeedForwardPreProcessor;
import org.deeplearning4j.nn.conf.preprocessor.FeedForwardToCnnPreProcessor;
import org.luxrig.internal.descent.Layers;
import org.luxrig.neural.Network;
import org.nd4j.linalg.activations.Activation;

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
        .layer(Layers.normalisation(chips))
        .build();
  }

  /** D1 to D9, from a window of samples to the probability of each message. */
  static MultiLayerConfiguration receiver(int samples, int messages, long seed) {
    return Network.layers(seed, LEARNING_RATE)
        .layer(Layers.convolution(1, CHANNELS, KERNEL, true))
        .layer(Layers.normalisation(CHANNELS * samples))
        .layer(Layers.dense(CHANNELS * samples, WIDE))
        .layer(Layers.normalisation(WIDE))
        .layer(Layers.dense(WIDE, NARROW))
        .layer(Layers.normalisation(NARROW))
        .layer(Layers.dense(NARROW, NARROW))
        .layer(Layers.normalisation(NARROW))
        .layer(Layers.output(NARROW, messages, Activation.SOFTMAX))
        .inputPreProcessor(0, new FeedForwardToCnnPreProcessor(1, samples, 1))
        .inputPreProcessor(1, new CnnToFeedForwardPreProcessor(1, samples, CHANNELS))
        .build();
  }
}
