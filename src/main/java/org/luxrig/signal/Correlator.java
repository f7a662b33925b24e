package org.luxrig.signal;

import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;

/** Slides patterns along one signal, by the fast Fourier transform. */
final class Correlator {
  private final FloatFFT_1D transform;
  private final float[] spectrum;

  /** Prepares a signal for patterns of up to {@code longestPattern} samples. */
  Correlator(float[] signal, int longestPattern) {
    int size = Integer.highestOneBit(Math.max(2, signal.length + longestPattern - 1)) * 2;
    transform = new FloatFFT_1D(size);
    spectrum = Arrays.copyOf(signal, size);
    transform.realForward(spectrum);
  }

  /**
   * Element {@code i} of the result is the sum over {@code n} of {@code pattern[n] * signal[i +
   * n]}. Negative shifts wrap round to the end.
   */
  float[] slide(float[] pattern) {
    float[] product = Arrays.copyOf(pattern, spectrum.length);
    transform.realForward(product);
    product[0] *= spectrum[0];
    product[1] *= spectrum[1];
    for (int i = 2; i < product.length; i += 2) {
      float real = spectrum[i] * product[i] + spectrum[i + 1] * product[i + 1];
      product[i + 1] = spectrum[i + 1] * product[i] - spectrum[i] * product[i + 1];
      product[i] = real;
    }
    transform.realInverse(product, true);
    return product;
  }
}
