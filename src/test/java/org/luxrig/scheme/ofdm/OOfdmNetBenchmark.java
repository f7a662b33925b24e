package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.luxrig.Bed;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.neural.Network;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;

/** O-OFDMNet with M = 4, from bits to chips and from samples to bits, and its training step. */
@State(Scope.Benchmark)
public class OOfdmNetBenchmark {
  private static final int BATCH = 2048;

  private final Scheme scheme = Schemes.open("oofdmnet-awgn-m4");
  private final Framing framing = new Framing(scheme.chipsPerFrame(), 0, 0.5);
  private final Receiver receiver =
      scheme.receiver("hard", new LinkModel(new Channel(Fir.identity(), 1e-3, 0), framing));
  private final UniformRandomProvider random = RandomStreams.of(1, "benchmark", 0);
  private final byte[] bits = RandomStreams.bits(random, BATCH * scheme.bitsPerFrame());
  private final NetModem modem = ((OOfdmNet) ((Model) scheme).learned()).converters();
  private final float[] values = modem.map(bits);
  private final EndToEnd system =
      new EndToEnd(
          modem.spec(),
          Training.Drive.ENERGY,
          trainer(modem.spec().transmitter(1)),
          trainer(modem.spec().receiver(2)));
  private final DifferentiableLink link =
      new ThroughTaps(
          modem.spec().prefix(),
          new TrainingChannel(ChannelFamily.of(Fir.identity(), 0), 2, 13, Double.NaN),
          Bed.allCores().workers());

  private static Trainer trainer(MultiLayerConfiguration layers) {
    return new Trainer(
        Network.initial(layers),
        false,
        BATCH,
        Trainer.Statistics.OF_BATCH,
        Bed.allCores().workers());
  }

  private byte[] across(int symbols) {
    int[] starts = IntStream.range(0, symbols).map(i -> i * framing.stride()).toArray();
    return receiver.decode(
        new Frames(
            scheme.encode(Arrays.copyOf(bits, symbols * scheme.bitsPerFrame())), starts, framing));
  }

  @Benchmark
  @Threads(Threads.MAX)
  @OperationsPerInvocation(BATCH)
  public byte[] decode() {
    return across(BATCH);
  }

  @Benchmark
  public byte[] decodeOne() {
    return across(1);
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public double train() {
    return system.step(link, values, 1e-3, 1e-3, random);
  }
}
