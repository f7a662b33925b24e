package org.luxrig.signal;

import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;

/** Cross-correlates patterns with one signal, by fast Fourier transforms of overlapping blocks. */
final class Correlator {
  private final FloatFFT_1D transform;
  private final float[][] spectra;
  private final int length;
  private final int hop;

  /** Prepares a signal for patterns of up to {@code longestPattern} samples. */
  Correlator(float[] signal, int longestPattern) {
    length = signal.length;
    int block = Math.min(length, Math.max(4096, 4 * longestPattern));
    int size = Integer.highestOneBit(Math.max(2, block + longestPattern - 1)) * 2;
    hop = size - longestPattern;
    transform = new FloatFFT_1D(size);
    spectra = new float[(length + hop - 1) / hop][];
    for (int i = 0; i < spectra.length; i++) {
      spectra[i] = Arrays.copyOfRange(signal, i * hop, i * hop + size);
      transform.realForward(spectra[i]);
    }
  }

  /**
   * Element {@code i} of the result is the sum over {@code n} of {@code pattern[n] * signal[i +
   * n]}.
   */
  float[] slide(float[] pattern) {
    float[] sums = new float[length];
    if (length == 0) {
      return sums;
    }
    float[] factor = Arrays.copyOf(pattern, spectra[0].length);
    transform.realForward(factor);
    float[] product = new float[factor.length];
    for (int block = 0; block < spectra.length; block++) {
      float[] spectrum = spectra[block];
      product[0] = spectrum[0] * factor[0];
      product[1] = spectrum[1] * factor[1];
      for (int i = 2; i < product.length; i += 2) {
        product[i] = spectrum[i] * factor[i] + spectrum[i + 1] * factor[i + 1];
        product[i + 1] = spectrum[i + 1] * factor[i] - spectrum[i] * factor[i + 1];
      }
      transform.realInverse(product, true);
      System.arraycopy(product, 0, sums, block * hop, Math.min(hop, length - block * hop));
    }
    return sums;
  }
}
