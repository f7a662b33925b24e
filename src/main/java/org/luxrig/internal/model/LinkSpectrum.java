package org.luxrig.internal.model;

import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;
import org.luxrig.signal.Fir;

/**
 * A link's signal-to-noise ratio at each frequency for random on-off chips, folded to the chip
 * rate. The limits of ideal equalisers follow from it (Cioffi et al. 1995).
 */
public final class LinkSpectrum {
  private static final int BINS = 256;
  private static final double ON_OFF_VARIANCE = 0.25;

  private final double[] ratios = new double[BINS];

  public LinkSpectrum(LearnedLink link) {
    int perChip = link.samplesPerChip();
    int size = BINS * perChip;
    double[] gains = new double[2 * size];
    for (int s = 0; s < perChip; s++) {
      Fir taps = link.signal().taps().get(s);
      for (int lag = taps.firstLag(); lag <= taps.lastLag(); lag++) {
        gains[2 * Math.floorMod(lag * perChip + s, size)] += taps.at(lag);
      }
    }
    new DoubleFFT_1D(size).complexForward(gains);
    double variance = link.noise().meanVariance();
    for (int bin = 0; bin < size; bin++) {
      double power = gains[2 * bin] * gains[2 * bin] + gains[2 * bin + 1] * gains[2 * bin + 1];
      ratios[bin % BINS] +=
          ON_OFF_VARIANCE
              * power
              / (perChip * variance * link.noise().spectrum((double) bin / size));
    }
  }

  /** Behind an ideal decision-feedback equaliser, which a sequence detector at least matches. */
  public double feedbackSnrDb() {
    return decibels(Math.expm1(Arrays.stream(ratios).map(Math::log1p).average().orElseThrow()));
  }

  /** Behind an ideal linear MMSE equaliser. */
  public double linearSnrDb() {
    return decibels(1 / Arrays.stream(ratios).map(r -> 1 / (1 + r)).average().orElseThrow() - 1);
  }

  private static double decibels(double ratio) {
    return 10 * Math.log10(ratio);
  }
}
