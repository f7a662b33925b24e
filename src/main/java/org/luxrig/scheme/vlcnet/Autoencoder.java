package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.neural.Network;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Span;
import org.luxrig.signal.Workers;

/**
 * Transmitter, channel and receiver as one network, trained end to end (the thesis' Figure 3.6).
 */
final class Autoencoder {
  private static final double DROPOUT = 0.2;

  private final VlcNetSpec size;
  private final Span window;
  private final LinkModel link;
  private final Workers workers;
  private final Network encoder;
  private final Network receiver;
  private final Trainer encoding;
  private final Trainer receiving;

  Autoencoder(VlcNetSpec size, ChannelFamily family, double ebN0Db, int batchSize, Job job) {
    this.size = size;
    workers = job.workers();
    window = size.window(family.response());
    // As in the thesis (eq. 3.13), the training noise assumes every active chip at full drive.
    double meanSquare = (double) size.frau().active() / size.frau().blockLength();
    Channel channel = family.at(ebN0Db, meanSquare, meanSquare * size.chips() / size.bits());
    link = size.link(channel, meanSquare * (1 + size.frau().lambda()) / 2);
    encoder =
        Network.initial(
            Architecture.encoder(
                size.messages(), size.chips(), job.random("weights", 0).nextLong()));
    receiver =
        Network.initial(
            Architecture.receiver(
                window.length(), size.messages(), job.random("weights", 1).nextLong()));
    encoding = new Trainer(encoder, false, batchSize, Trainer.Statistics.OF_BATCH, workers);
    receiving = new Trainer(receiver, true, batchSize, Trainer.Statistics.OF_BATCH, workers);
  }

  /** Takes one step on a batch of messages, and returns its loss. */
  double step(int[] messages, UniformRandomProvider random) {
    float[][] inputs = encoding.forward(asInputs(messages));
    float[][] gradient = new float[messages.length][size.chips()];
    double loss = lossAndGradient(inputs, messages, random, gradient);
    encoding.backward(gradient);
    encoding.update(Architecture.LEARNING_RATE);
    receiving.update(Architecture.LEARNING_RATE);
    return loss;
  }

  /** Runs dropout, FRAU, the channel and the receiver, and sets the gradient at {@code inputs}. */
  double lossAndGradient(
      float[][] inputs, int[] messages, UniformRandomProvider random, float[][] gradient) {
    int length = size.chips();
    float[] chips = new float[messages.length * length];
    float[][] kept = new float[messages.length][length];
    float[] dropped = new float[length];
    for (int frame = 0; frame < messages.length; frame++) {
      for (int i = 0; i < length; i++) {
        kept[frame][i] = random.nextFloat() < DROPOUT ? 0 : (float) (1 / (1 - DROPOUT));
        dropped[i] = inputs[frame][i] * kept[frame][i];
      }
      System.arraycopy(size.frau().apply(dropped), 0, chips, frame * length, length);
    }
    Frames frames = link.transmit(chips, random);
    double loss = receiving.crossEntropy(frames.windows(window), messages);
    float[] atChips = throughChannel(chips, frames, receiving.inputGradient());
    for (int frame = 0; frame < messages.length; frame++) {
      for (int i = 0; i < length; i++) {
        float chip = chips[frame * length + i];
        double slope = size.frau().slope(chip) * link.channel().curve().slope(chip);
        gradient[frame][i] = (float) (atChips[frames.starts()[frame] + i] * slope * kept[frame][i]);
      }
    }
    return loss;
  }

  /**
   * Takes the gradient at the windows back to the stream of chips, into neighbouring frames too.
   */
  private float[] throughChannel(float[] chips, Frames frames, float[][] atWindows) {
    float[] stream = new float[frames.samples().length];
    for (int frame = 0; frame < atWindows.length; frame++) {
      for (int i = 0; i < window.length(); i++) {
        stream[frames.starts()[frame] + window.from() + i] += atWindows[frame][i];
      }
    }
    Channel channel = link.channel();
    if (channel.shotVariance() > 0) {
      // More light also scales the noise that was drawn.
      float[] light = link.expect(chips).samples();
      for (int n = 0; n < stream.length; n++) {
        double noise = light[n] > 0 ? frames.samples()[n] - light[n] : 0;
        stream[n] *=
            (float) (1 + noise * channel.shotVariance() / (2 * channel.variance(light[n])));
      }
    }
    return channel.response().mirrored().apply(stream);
  }

  static float[][] asInputs(int[] messages) {
    return IntStream.of(messages)
        .mapToObj(message -> new float[] {message})
        .toArray(float[][]::new);
  }

  /** The scheme as it stands, without dropout. */
  VlcNet scheme() {
    Trainer frozen =
        new Trainer(encoder, false, size.messages(), Trainer.Statistics.STORED, workers);
    float[][] inputs = frozen.forward(asInputs(IntStream.range(0, size.messages()).toArray()));
    Codebook codebook =
        new Codebook(Arrays.stream(inputs).map(size.frau()::apply).toArray(float[][]::new));
    Network copy = receiver.copy();
    return new VlcNet(size, codebook, link.channel().response(), window, () -> copy);
  }
}
