package org.luxrig.scheme;

import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.LedCurve;
import org.luxrig.signal.Signals;

/** The first and second moments of a scheme's chips, which are neither white nor zero-mean. */
public final class ChipStatistics {
  private static final int MAX_LAG = 64;

  private final float[] meanFrame;
  private final double[] autocovariance;
  private final double meanSquare;
  private final double energyPerBit;

  public static ChipStatistics of(Scheme scheme) {
    return of(scheme, LedCurve.STRAIGHT);
  }

  /** The moments of the light that an LED gives for a scheme's chips. */
  public static ChipStatistics of(Scheme scheme, LedCurve curve) {
    return new ChipStatistics(
        Codebook.sampleOf(scheme).through(curve), scheme.bitsPerFrame(), scheme.prefixChips());
  }

  public ChipStatistics(Codebook codebook, int bitsPerFrame) {
    this(codebook, bitsPerFrame, 0);
  }

  private ChipStatistics(Codebook codebook, int bitsPerFrame, int prefixChips) {
    float[][] words = codebook.words();
    int length = codebook.chipsPerFrame();
    double[] sums = new double[length];
    double squares = 0;
    for (float[] word : words) {
      for (int i = 0; i < length; i++) {
        sums[i] += word[i];
        squares += (double) word[i] * word[i];
      }
    }
    meanFrame = new float[length];
    for (int i = 0; i < length; i++) {
      meanFrame[i] = (float) (sums[i] / words.length);
    }
    meanSquare = squares / words.length / length;
    energyPerBit = meanSquare * (length - prefixChips) / bitsPerFrame;
    autocovariance = new double[Math.min(length, MAX_LAG)];
    for (float[] word : words) {
      float[] centred = Signals.plus(word, -1, meanFrame);
      for (int lag = 0; lag < autocovariance.length; lag++) {
        for (int i = lag; i < length; i++) {
          autocovariance[lag] += (double) centred[i] * centred[i - lag] / words.length;
        }
      }
    }
  }

  /** The mean drive level at each place in a frame. */
  public float[] meanFrame() {
    return meanFrame.clone();
  }

  public double mean() {
    return Signals.mean(meanFrame);
  }

  public double meanSquare() {
    return meanSquare;
  }

  /** Eb: the sum of squared drive levels for each information bit. */
  public double energyPerBit() {
    return energyPerBit;
  }

  /** The covariance of chips {@code lag} apart in a stream of frames, averaged over a frame. */
  double autocovariance(int lag) {
    return Math.abs(lag) < autocovariance.length
        ? autocovariance[Math.abs(lag)] / meanFrame.length
        : 0;
  }

  /** The channel of a family that gives these chips an Eb/N0. */
  public Channel channelAt(ChannelFamily family, double ebN0Db) {
    return family.at(ebN0Db, meanSquare, energyPerBit);
  }
}
