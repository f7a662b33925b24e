package org.luxrig.signal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jtransforms.fft.DoubleFFT_1D;

/** Power spectra. */
public final class Spectrum {
  private Spectrum() {}

  /**
   * Welch's estimate, with a Hann window and half overlap, of a signal without its mean.
   *
   * @return the power in each bin between zero and the Nyquist frequency
   */
  public static double[] of(float[] signal, int size) {
    DoubleFFT_1D fft = new DoubleFFT_1D(size);
    double mean = Signals.mean(signal);
    double[] window =
        IntStream.range(0, size)
            .mapToDouble(n -> Math.pow(Math.sin(Math.PI * n / size), 2))
            .toArray();
    int segments = 2 * signal.length / size - 1;
    double scale = 2 / (size * StatUtils.sumSq(window) * segments);
    double[] power = new double[size / 2 - 1];
    double[] bins = new double[size];
    for (int segment = 0; segment < segments; segment++) {
      int first = segment * size / 2;
      Arrays.setAll(bins, n -> window[n] * (signal[first + n] - mean));
      fft.realForward(bins);
      for (int k = 1; k < size / 2; k++) {
        power[k - 1] += scale * (bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1]);
      }
    }
    return power;
  }
}
