package org.luxrig.scheme.ofdm;

import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/** Symbols as a receiver network sees them, each with the values that were sent. */
record TrainingSymbols(float[][] windows, float[] values) {
  /** Simulates random symbols, which pass through {@code front} on their way to the network. */
  static TrainingSymbols draw(
      NetModem modem,
      Channel channel,
      UnaryOperator<Frames> front,
      int count,
      UniformRandomProvider random) {
    float[] values = modem.map(RandomStreams.bits(random, count * modem.bits()));
    float[] chips = modem.modulate(values);
    LinkModel link =
        new LinkModel(channel, new Framing(modem.spec().prefix().stride(), 0, Signals.mean(chips)));
    return new TrainingSymbols(modem.windows(front.apply(link.transmit(chips, random))), values);
  }

  /** The part of their bits that a receiver gets wrong. */
  double bitErrorRate(NetModem modem) {
    float[] estimated = modem.estimate(modem.frozenReceiver(), windows);
    long errors =
        IntStream.range(0, values.length)
            .filter(i -> values[i] != 0 && !(values[i] * estimated[i] > 0))
            .count();
    return (double) errors / windows.length / modem.bits();
  }
}
