package org.luxrig.scheme.weight;

import org.luxrig.channel.Channel;
import org.luxrig.channel.LedCurve;
import org.luxrig.signal.Fir;

/**
 * The mean and the variance that a word gives each sample (eq. 2.6 and 2.7), which is all that the
 * decoders know of a channel. Samples are counted from the one that a chip first reaches.
 */
final class Arrival {
  /** What a full chip adds to the mean, and to the variance, of each sample from its first on. */
  final float[] means;

  final float[] variances;
  final int firstLag;

  /** Where in those a chip is strongest. */
  final int peak;

  private final double adjustment;
  private final LedCurve curve;

  /**
   * Takes a channel from a lag on.
   *
   * @param adjustment the thesis' A: how much of a chip the transmitter expects to linger
   */
  Arrival(Channel channel, int firstLag, int chips, double adjustment) {
    this.firstLag = firstLag;
    this.adjustment = adjustment;
    curve = channel.curve();
    Fir response = channel.response();
    Fir shot = channel.shotResponse();
    means = new float[response.lastLag() - firstLag + chips];
    variances = new float[means.length];
    int strongest = 0;
    for (int i = 0; i < means.length; i++) {
      means[i] = (float) response.at(firstLag + i);
      variances[i] = (float) Math.max(0, shot.at(firstLag + i));
      strongest = means[i] > means[strongest] ? i : strongest;
    }
    peak = strongest;
  }

  /** A word's levels: each lit chip tops up what lingers of those before it (section 2.6.1). */
  static float[] levels(long word, int chips, double adjustment) {
    float[] levels = new float[chips];
    double lingering = 0;
    for (int chip = 0; chip < chips; chip++) {
      levels[chip] = (word >>> chip & 1) == 0 ? 0 : (float) (1 - lingering);
      lingering = adjustment * (lingering + levels[chip]);
    }
    return levels;
  }

  boolean isAdjusted() {
    return adjustment > 0;
  }

  /** The light of a word's lit chip, given the lit chip before it, or -1. */
  float light(int chip, int previous) {
    return adjustment == 0 || previous < 0
        ? 1
        : (float) curve.at(1 - Math.pow(adjustment, chip - previous));
  }

  /** Sets {@code moments} to what a word's chips add to one sample's mean and variance. */
  void at(long word, int sample, float[] moments) {
    float mean = 0;
    float variance = 0;
    int previous = -1;
    for (long rest = word;
        rest != 0 && Long.numberOfTrailingZeros(rest) <= sample;
        rest &= rest - 1) {
      int chip = Long.numberOfTrailingZeros(rest);
      float light = light(chip, previous);
      mean += light * means[sample - chip];
      variance += light * variances[sample - chip];
      previous = chip;
    }
    moments[0] = mean;
    moments[1] = variance;
  }
}
