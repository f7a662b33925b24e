package org.luxrig.scheme;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.LedCurve;
import org.luxrig.signal.Signals;

/** The first and second moments of a scheme's chips, which are neither white nor zero-mean. */
public final class ChipStatistics {
  private static final int MAX_LAG = 64;

  private record Known(WeakReference<Scheme> scheme, ChipStatistics statistics) {}

  /**
   * The last result is cached: a count asks for the same scheme several times, and each takes up to
   * a million chips.
   */
  private static volatile @Nullable Known last;

  private final float[] meanFrame;
  private final float[][] centred;
  private final double[] autocovariance;
  private final double meanSquare;
  private final double energyPerBit;

  @SuppressWarnings(
      "ReferenceEquality") // Compared by identity, since schemes are immutable and need not define
  // equality.
  public static ChipStatistics of(Scheme scheme) {
    Known known = last;
    if (known == null || known.scheme.get() != scheme) {
      known = new Known(new WeakReference<>(scheme), of(scheme, LedCurve.STRAIGHT));
      last = known;
    }
    return known.statistics;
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
    centred =
        Arrays.stream(words).map(word -> Signals.plus(word, -1, meanFrame)).toArray(float[][]::new);
    autocovariance = new double[Math.min(length, MAX_LAG)];
    Arrays.fill(autocovariance, Double.NaN);
  }

  /** Each lag is summed when it is first asked for, since most users need few. */
  private synchronized double sumAt(int lag) {
    if (Double.isNaN(autocovariance[lag])) {
      autocovariance[lag] =
          Arrays.stream(centred).mapToDouble(word -> laggedDot(word, lag)).sum() / centred.length;
    }
    return autocovariance[lag];
  }

  private static double laggedDot(float[] word, int lag) {
    double sum = 0;
    for (int i = lag; i < word.length; i++) {
      sum += (double) word[i] * word[i - lag];
    }
    return sum;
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
    return Math.abs(lag) < autocovariance.length ? sumAt(Math.abs(lag)) / meanFrame.length : 0;
  }

  /** The channel of a family whose noise gives these chips this Eb/N0. */
  public Channel channelAt(ChannelFamily family, double ebN0Db) {
    return family.at(ebN0Db, meanSquare, energyPerBit);
  }
}
