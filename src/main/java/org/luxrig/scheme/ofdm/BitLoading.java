package org.luxrig.scheme.ofdm;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.luxrig.channel.Channel;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.RandomStreams;

/**
 * Allocates bits and power to subcarriers by the Hughes-Hartogs algorithm: each further bit goes
 * where it needs the least extra power at the target bit error rate. Distortion depends on the
 * loading, so the noise is simulated again for each loading.
 */
record BitLoading(int size, double bitErrorRate) {
  private static final int MOST_BITS = 8;
  private static final int ROUNDS = 3;

  /** Errors to simulate at the target rate, which gives that rate to about 7%. */
  private static final int SIMULATED_ERRORS = 400;

  private static final int MOST_TIGHTENINGS = 6;

  /** Each new aim lies this much lower still, since a loading changes only in whole bits. */
  private static final double TIGHTENING_MARGIN = 0.9;

  static int bits(List<Carrier> carriers) {
    return carriers.stream().mapToInt(Carrier::bits).sum();
  }

  /** The loaded subcarriers for a channel. The list is empty if none can reach the target. */
  List<Carrier> on(Channel channel, Function<List<Carrier>, Modem> modemOf) {
    List<Carrier> carriers =
        IntStream.range(1, size / 2).mapToObj(index -> Carrier.qam(index, 2, 1)).toList();
    double[] noise = new double[size / 2];
    for (int round = 0; round < ROUNDS && !carriers.isEmpty(); round++) {
      Modem modem = modemOf.apply(carriers);
      ModemScheme scheme = ModemScheme.plain(modem);
      ChipStatistics chips = ChipStatistics.of(scheme);
      LinkModel link = new LinkModel(channel, new Framing(scheme.chipsPerFrame(), 0, chips.mean()));
      double[] errors =
          scheme.trial(modem.demodulator(ModemScheme.SOFT, link, scheme), link).errors();
      for (int c = 0; c < errors.length; c++) {
        Carrier carrier = carriers.get(c);
        noise[carrier.index()] = errors[c] * carrier.power() * (carrier.bits() == 1 ? 2 : 1);
      }
      carriers = allot(noise);
    }
    return carriers;
  }

  /**
   * The same, but with the aim lowered until simulated frames meet the target. Clipping makes rare,
   * large errors, so it causes more wrong bits than Gaussian noise of its variance would.
   */
  List<Carrier> checkedOn(Channel channel, Function<List<Carrier>, Modem> modemOf) {
    double aim = bitErrorRate;
    for (int round = 0; round < MOST_TIGHTENINGS; round++) {
      List<Carrier> carriers = new BitLoading(size, aim).on(channel, modemOf);
      if (carriers.isEmpty()) {
        break;
      }
      int symbols = 1 + (int) (SIMULATED_ERRORS / bitErrorRate / bits(carriers));
      double simulated =
          ModemScheme.plain(modemOf.apply(carriers))
              .simulatedErrorRate(
                  ModemScheme.SOFT, channel, symbols, RandomStreams.of(0, "loading", 0));
      if (simulated <= bitErrorRate) {
        return carriers;
      }
      aim *= TIGHTENING_MARGIN * bitErrorRate / simulated;
    }
    return List.of();
  }

  /**
   * Allocates a total power of 1 times the number of subcarriers, given the noise on each from
   * index 1 on.
   */
  List<Carrier> allot(double[] noise) {
    double[] needed = IntStream.rangeClosed(0, MOST_BITS).mapToDouble(this::neededSnr).toArray();
    int[] bits = new int[noise.length];
    IntToDoubleFunction price =
        index ->
            bits[index] == MOST_BITS
                ? Double.POSITIVE_INFINITY
                : noise[index] * (needed[bits[index] + 1] - needed[bits[index]]);
    PriorityQueue<Integer> cheapest =
        new PriorityQueue<>(Comparator.comparingDouble(price::applyAsDouble));
    IntStream.range(1, noise.length).forEach(cheapest::add);
    double budget = noise.length - 1;
    double spent = 0;
    while (spent + price.applyAsDouble(cheapest.element()) <= budget) {
      int index = cheapest.remove();
      spent += price.applyAsDouble(index);
      bits[index]++;
      cheapest.add(index);
    }
    double margin = budget / spent;
    return IntStream.range(1, noise.length)
        .filter(index -> bits[index] > 0)
        .mapToObj(
            index -> Carrier.qam(index, bits[index], margin * noise[index] * needed[bits[index]]))
        .toList();
  }

  /** The signal-to-noise ratio at which errors to the nearest levels alone give the error rate. */
  private double neededSnr(int bits) {
    if (bits == 0) {
      return 0;
    }
    Carrier carrier = Carrier.qam(0, bits, 1);
    float[] levels = carrier.real().levels();
    double neighbours = 4 - 2.0 / levels.length - 2.0 / carrier.imaginary().levels().length;
    double distance =
        -new NormalDistribution(null, 0, 1)
            .inverseCumulativeProbability(bitErrorRate * bits / neighbours);
    return 2 * Math.pow(distance / (levels[1] - levels[0]), 2);
  }
}
