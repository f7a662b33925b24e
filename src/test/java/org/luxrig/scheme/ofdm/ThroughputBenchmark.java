package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.channel.Channel;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Workers;

/** Times the shipped M=4 model from bits to chips and from samples to bits. */
public final class ThroughputBenchmark {
  private ThroughputBenchmark() {}

  public static void main(String[] arguments) {
    Scheme scheme = Schemes.open("oofdmnet-awgn-m4");
    Framing framing = new Framing(scheme.chipsPerFrame(), 0, 0.5);
    Receiver receiver =
        scheme.receiver("soft", new LinkModel(new Channel(Fir.identity(), 1e-3, 0), framing));
    try (Workers workers = new Workers(2)) {
      for (int symbols : new int[] {1000, 1}) {
        byte[] bits =
            RandomStreams.bits(
                RandomStreams.of(1, "benchmark", 0), symbols * scheme.bitsPerFrame());
        int[] starts = IntStream.range(0, symbols).map(i -> i * framing.stride()).toArray();
        IntConsumer both =
            unused -> {
              if (!Arrays.equals(
                  receiver.decode(new Frames(scheme.encode(bits), starts, framing)), bits)) {
                throw new IllegalStateException("the bits did not come back");
              }
            };
        double[] seconds = new double[7];
        for (int round = 0; round < seconds.length; round++) {
          long began = System.nanoTime();
          if (symbols == 1) {
            IntStream.range(0, 3000).forEach(both);
          } else {
            workers.forEach(100, both);
          }
          seconds[round] =
              (System.nanoTime() - began) / 1e9 / (symbols == 1 ? 3000 : 100 * symbols);
        }
        double median = StatUtils.percentile(seconds, 50);
        System.out.printf(
            Locale.ROOT,
            "Batches of %d: %.0f symbols/s, %.4f ms a symbol%n",
            symbols,
            1 / median,
            1e3 * median);
      }
    }
  }
}
