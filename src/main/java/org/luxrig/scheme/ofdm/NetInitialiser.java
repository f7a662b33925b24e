package org.luxrig.scheme.ofdm;

import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jtransforms.fft.FloatFFT_1D;
import org.luxrig.channel.Channel;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.scheme.Messages;
import org.luxrig.signal.NormalEquations;

/**
 * Initialises both networks to Gray PAM with an equaliser. From random weights, M=4 makes no
 * progress for millions of symbols. A dense layer can undo the Fourier transform, so each
 * subcarrier gets a chip of its own. Units that this does not need get random input weights and
 * zero output weights.
 */
final class NetInitialiser {
  /** Dark and full drive lie this near to the sigmoid's limits of 0 and 1. */
  private static final double END = 0.002;

  /** How many chips on either side help to read one, on a dispersive channel. */
  private static final int REACH = 4;

  /** The knots of the ReLU units on an equalised chip. The first unit is always active. */
  private static final double[][] KNOTS = {
    {-2, 0.25, 0.5, 0.75}, {-2, 0.08, 0.25, 0.42, 0.58, 0.75, 0.92}
  };

  /** Their slope, which gives them a spread of about 1. */
  private static final double SLOPE = 3;

  private NetInitialiser() {}

  /**
   * Initialises the transmitter with one unit for each constellation point of each subcarrier,
   * which sets that chip's level.
   */
  static Network transmitter(NetSpec spec, double[] levels, long seed) {
    Network network = Network.initial(spec.transmitter(seed));
    Fourier fourier = new Fourier(spec.size());
    int points = 1 << spec.bits();
    Carrier carrier = spec.carriers().get(0);
    for (int chip = 0; chip < spec.size(); chip++) {
      double[] logits = new double[points * (chip + 1)];
      for (int level = 0; level < points; level++) {
        byte[] label = Messages.toBits(new int[] {level ^ level >> 1}, spec.bits());
        float[] direction = new float[2 * spec.size()];
        direction[2 * chip] = carrier.real().level(label, 0);
        direction[2 * chip + 1] = carrier.imaginary().level(label, 1);
        network.setUnit(0, points * chip + level, Vectors.toDoubles(fourier.signal(direction)), 0);
        double drive = Math.max(END, Math.min(1 - END, levels[level]));
        logits[points * chip + level] = Math.log(drive / (1 - drive));
      }
      network.setUnit(NetSpec.BLOCK, chip, logits, 0);
    }
    return network;
  }

  /**
   * Initialises the receiver with ReLU units on each equalised chip. Each subcarrier is estimated
   * by least squares from the units of its own chip and its neighbours.
   *
   * @param channel what the examples have passed through
   */
  static Network receiver(NetSpec spec, Channel channel, TrainingSymbols examples, long seed) {
    Network network = Network.initial(spec.receiver(seed));
    double[] knots = KNOTS[spec.bits() - 1];
    int size = spec.size();
    double[] equaliser = equaliser(spec, channel);
    double offset = 0.5 - 0.5 * channel.response().sum() * StatUtils.sum(equaliser);
    for (int chip = 0; chip < size; chip++) {
      int own = chip;
      double[] weights =
          IntStream.range(0, size)
              .mapToDouble(n -> SLOPE * equaliser[Math.floorMod(own - n, size)])
              .toArray();
      for (int knot = 0; knot < knots.length; knot++) {
        network.setUnit(0, chip * knots.length + knot, weights, SLOPE * (offset - knots[knot]));
      }
    }
    int reach =
        channel.response().memory() == 0 && channel.learned() == null
            ? 0
            : Math.min(REACH, size / 2 - 1);
    double[][] readings =
        readings(
            spec,
            Classifier.upTo(network, NetSpec.BLOCK).outputs(examples.windows()),
            examples.values(),
            reach);
    if (spec.bits() > 1) {
      readings = limited(network, readings);
    }
    // The network gives a signal, so each unit's share of the symbol is transformed.
    Fourier fourier = new Fourier(size);
    double[][] rows = readings;
    float[][] columns = new float[spec.units() + 1][2 * size];
    for (int unit = 0; unit < columns.length; unit++) {
      for (int value = 0; value < 2 * size; value++) {
        columns[unit][value] = (float) rows[value][unit];
      }
      fourier.signal(columns[unit]);
    }
    for (int output = 0; output < 2 * size; output++) {
      int own = output;
      network.setUnit(
          network.layers() - 1,
          output,
          IntStream.range(0, spec.units()).mapToDouble(unit -> columns[unit][own]).toArray(),
          columns[spec.units()][output]);
    }
    return network;
  }

  /** The unbiased MMSE equaliser of a symbol, as a circular filter. */
  private static double[] equaliser(NetSpec spec, Channel channel) {
    float[] filter = spec.prefix().gains(channel.response());
    double levels = 1 << spec.bits();
    double noise = channel.varianceAtLevel(0.5) * 12 * (levels - 1) / (levels + 1);
    double passed = 0;
    for (int i = 0; i < filter.length; i += 2) {
      double power = filter[i] * filter[i] + filter[i + 1] * filter[i + 1];
      passed += power / (power + noise) / spec.size();
      filter[i] /= (float) (power + noise);
      filter[i + 1] /= (float) -(power + noise);
    }
    new FloatFFT_1D(spec.size()).complexInverse(filter, true);
    double gain = passed;
    return IntStream.range(0, spec.size()).mapToDouble(n -> filter[2 * n] / gain).toArray();
  }

  /**
   * For each value of a symbol, its weight on each unit and then its constant. All chips share one
   * fit.
   */
  private static double[][] readings(NetSpec spec, float[][] units, float[] values, int reach) {
    int size = spec.size();
    int knots = KNOTS[spec.bits() - 1].length;
    int near = (2 * reach + 1) * knots;
    double[][] readings = new double[2 * size][spec.units() + 1];
    for (int part = 0; part < spec.bits(); part++) {
      NormalEquations equations = new NormalEquations(near + 1);
      double[] row = new double[near + 1];
      row[near] = 1;
      for (int example = 0; example < units.length * size; example++) {
        for (int i = 0; i < near; i++) {
          row[i] =
              units[example / size][
                  Math.floorMod((example % size - reach) * knots + i, size * knots)];
        }
        equations.add(row, values[2 * example + part], 1);
      }
      double[] solved = equations.solve();
      for (int chip = 0; chip < size; chip++) {
        for (int i = 0; i < near; i++) {
          readings[2 * chip + part][Math.floorMod((chip - reach) * knots + i, size * knots)] =
              solved[i];
        }
        readings[2 * chip + part][spec.units()] = solved[near];
      }
    }
    return readings;
  }

  /**
   * Makes the second layer clamp each estimate to the constellation's range, and returns its output
   * weights.
   */
  private static double[][] limited(Network network, double[][] readings) {
    int units = readings[0].length - 1;
    double limit = Math.sqrt(0.5);
    double[][] held = new double[readings.length][units + 1];
    for (int value = 0; value < readings.length; value++) {
      for (int side = 0; side < 2; side++) {
        network.setUnit(
            NetSpec.BLOCK,
            2 * value + side,
            readings[value],
            readings[value][units] + (1 - 2 * side) * limit);
        held[value][2 * value + side] = 1 - 2 * side;
      }
      held[value][units] = -limit;
    }
    return held;
  }
}
