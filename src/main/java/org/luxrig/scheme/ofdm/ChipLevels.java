package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.luxrig.internal.detect.LevelDetector;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Messages;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/**
 * The PAM levels of a transmitter in which each chip of a symbol depends only on its own bits. That
 * holds for PAM, and for an O-OFDMNet that training has left near its initial weights. It allows a
 * sequence detector.
 *
 * @param levels the drive for each value of those bits
 */
record ChipLevels(float[] levels, CyclicPrefix prefix) {
  private static final int TRIAL_CHIPS = 1 << 14;

  /**
   * Chips may deviate from their level by this fraction of the level spacing, as a root mean
   * square.
   */
  private static final double TOLERANCE = 0.08;

  /** A modem's levels, if its chip n depends only on the bits of its subcarrier n. */
  static Optional<ChipLevels> of(Modem modem) {
    CyclicPrefix prefix = new CyclicPrefix(modem.size(), modem.prefix());
    int chipBits = modem.bits() / modem.size();
    byte[] bits = RandomStreams.bits(RandomStreams.of(0, "levels", 0), TRIAL_CHIPS * chipBits);
    float[] chips = modem.modulate(modem.map(bits));
    int[] labels = Messages.of(bits, chipBits);
    SummaryStatistics[] byLabel = new SummaryStatistics[1 << chipBits];
    Arrays.setAll(byLabel, label -> new SummaryStatistics());
    for (int n = 0; n < labels.length; n++) {
      byLabel[labels[n]].addValue(
          chips[n / prefix.size() * prefix.stride() + prefix.chips() + n % prefix.size()]);
    }
    double[] sorted =
        Arrays.stream(byLabel).mapToDouble(SummaryStatistics::getMean).sorted().toArray();
    double step =
        IntStream.range(1, sorted.length)
            .mapToDouble(i -> sorted[i] - sorted[i - 1])
            .min()
            .orElseThrow();
    float[] levels = Vectors.of(byLabel.length, label -> byLabel[label].getMean());
    return Arrays.stream(byLabel).allMatch(level -> level.getStandardDeviation() < TOLERANCE * step)
        ? Optional.of(new ChipLevels(levels, prefix))
        : Optional.empty();
  }

  /**
   * Gives the log-likelihood ratio of every bit of whole frames. Each chip of a cyclic prefix and
   * its original serve as each other's prior.
   */
  Function<Frames, float[]> detector(LinkModel link) {
    LevelDetector detector = new LevelDetector(link, levels);
    return frames -> {
      UnaryOperator<float[]> detect = detector.detect(frames);
      float[] costs =
          detect.apply(new float[frames.count() * link.framing().frameChips() * levels.length]);
      if (prefix.chips() > 0) {
        costs = detect.apply(ofCopies(costs));
        costs = Signals.plus(costs, 1, ofCopies(costs));
      }
      return odds(costs);
    };
  }

  /**
   * For each chip that is sent twice, the costs of its other copy's levels, relative to the least.
   */
  private float[] ofCopies(float[] costs) {
    int count = levels.length;
    float[] copies = new float[costs.length];
    for (int first = 0; first < costs.length / count; first += prefix.stride()) {
      for (int chip = first; chip < first + prefix.chips(); chip++) {
        int original = chip + prefix.size();
        copyAboveLeast(costs, chip * count, copies, original * count);
        copyAboveLeast(costs, original * count, copies, chip * count);
      }
    }
    return copies;
  }

  private void copyAboveLeast(float[] costs, int from, float[] copies, int to) {
    float least = costs[from];
    for (int label = 1; label < levels.length; label++) {
      least = Math.min(least, costs[from + label]);
    }
    for (int label = 0; label < levels.length; label++) {
      copies[to + label] = costs[from + label] - least;
    }
  }

  private float[] odds(float[] costs) {
    int bits = Integer.numberOfTrailingZeros(levels.length);
    int chips = costs.length / levels.length / prefix.stride() * prefix.size();
    float[] odds = new float[chips * bits];
    float[] least = new float[2];
    for (int n = 0; n < chips; n++) {
      int first =
          (n / prefix.size() * prefix.stride() + prefix.chips() + n % prefix.size())
              * levels.length;
      for (int bit = 0; bit < bits; bit++) {
        Arrays.fill(least, Float.POSITIVE_INFINITY);
        for (int label = 0; label < levels.length; label++) {
          int value = label >> (bits - 1 - bit) & 1;
          least[value] = Math.min(least[value], costs[first + label]);
        }
        odds[n * bits + bit] = least[0] - least[1];
      }
    }
    return odds;
  }
}
