package org.luxrig.scheme.weight;

import org.luxrig.channel.Channel;
import org.luxrig.channel.LedCurve;
import org.luxrig.signal.Fir;

/**
 * The mean and the variance that a word gives each sample (eq. 2.6 and 2.7). This is all that the
 * decoders know of a channel. Samples are counted from the first one that a chip reaches.
 */
final class ExpectedSamples {
  /** What a full chip adds to the mean, and to the variance, of each sample from its first on. */
  final float[] means;

  final float[] variances;
  final int firstLag;

  /** The index at which a chip's response is strongest. */
  final int peak;

  private final double adjustment;
  private final LedCurve curve;

  /**
   * Uses a channel's taps from a lag on.
   *
   * @param adjustment the thesis' A: the fraction of a chip that the transmitter expects to remain
   *     in the channel
   */
  ExpectedSamples(Channel channel, int firstLag, int chips, double adjustment) {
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

  /**
   * A word's drive levels. Each lit chip is reduced by what remains of the chips before it (section
   * 2.6.1).
   */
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
