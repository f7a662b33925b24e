package org.luxrig.internal.fit;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.jtransforms.fft.DoubleFFT_1D;
import org.luxrig.internal.model.FftFilter;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Spectrum;

/**
 * Weights a residual so that tones, strong noise bands and impulses do not mislead least squares.
 * Refitting repeatedly to the model plus the weighted residual converges to the robust, generalised
 * least-squares fit, while each step stays an ordinary one.
 */
record NoiseWeighting(FftFilter filter) {
  /** The spectrum is resolved to one part in this many of the chip rate. */
  private static final int RESOLUTION = 64;

  private static final double LIMIT_DEVIATIONS = 5;

  /** Weighs each frequency down to the median noise within the signal's band. */
  static NoiseWeighting of(float[] residual, int samplesPerChip) {
    int size = RESOLUTION * samplesPerChip;
    double[] power = Spectrum.of(residual, size);
    double floor = StatUtils.percentile(Arrays.copyOf(power, RESOLUTION / 2 - 1), 50);
    double[] gains = new double[2 * size];
    for (int bin = 0; bin < size; bin++) {
      double noise = power[Math.max(1, Math.min(power.length, Math.min(bin, size - bin))) - 1];
      gains[2 * bin] = noise > floor ? floor / noise : 1;
    }
    new DoubleFFT_1D(size).complexInverse(gains, true);
    double[] taps = new double[size - 1];
    Arrays.setAll(taps, i -> gains[2 * Math.abs(i + 1 - size / 2)]);
    return new NoiseWeighting(new FftFilter(new Fir(taps, size / 2 - 1)));
  }

  float[] apply(float[] residual) {
    float[] weighted = filter.apply(residual);
    double squares = 0;
    int count = 0;
    for (int n = 0; n < weighted.length; n++) {
      squares += residual[n] == 0 ? 0 : weighted[n] * weighted[n];
      count += residual[n] == 0 ? 0 : 1;
    }
    float limit = (float) (LIMIT_DEVIATIONS * Math.sqrt(squares / Math.max(1, count)));
    for (int n = 0; n < weighted.length; n++) {
      weighted[n] = Math.max(-limit, Math.min(limit, weighted[n]));
    }
    return weighted;
  }
}
