package org.luxrig.signal;

import java.util.Arrays;
import java.util.List;
import org.jtransforms.fft.DoubleFFT_1D;

/** Sums {@code output[n] * input[n - lag]} over spans of n, for a run of lags. */
final class LaggedProducts {
  /** With fewer lags than this, plain sums are quicker than transforms. */
  private static final int FEW_LAGS = 64;

  private LaggedProducts() {}

  /** The input is zero beyond its ends. */
  static double[] of(float[] output, float[] input, List<Span> spans, int firstLag, int lags) {
    double[] sums = new double[lags];
    if (lags >= FEW_LAGS) {
      transformed(output, input, spans, firstLag, sums);
      return sums;
    }
    for (Span span : spans) {
      for (int i = 0; i < lags; i++) {
        int lag = firstLag + i;
        int to = Math.min(span.to(), input.length + lag);
        double sum = 0;
        for (int n = Math.max(span.from(), lag); n < to; n++) {
          sum += (double) output[n] * input[n - lag];
        }
        sums[i] += sum;
      }
    }
    return sums;
  }

  /** Adds up the cross-spectra of blocks, and transforms back once. */
  private static void transformed(
      float[] output, float[] input, List<Span> spans, int firstLag, double[] sums) {
    int size = 8 * Integer.highestOneBit(sums.length);
    int block = size - sums.length;
    int lastLag = firstLag + sums.length - 1;
    DoubleFFT_1D transform = new DoubleFFT_1D(size);
    double[] late = new double[size];
    double[] early = new double[size];
    double[] cross = new double[size];
    for (Span span : spans) {
      for (int from = span.from(); from < span.to(); from += block) {
        int count = Math.min(block, span.to() - from);
        for (int i = 0; i < size; i++) {
          int n = from - lastLag + i;
          late[i] = i < count ? output[from + i] : 0;
          early[i] = n >= 0 && n < input.length ? input[n] : 0;
        }
        transform.realForward(late);
        transform.realForward(early);
        cross[0] += early[0] * late[0];
        cross[1] += early[1] * late[1];
        for (int i = 2; i < size; i += 2) {
          cross[i] += early[i] * late[i] + early[i + 1] * late[i + 1];
          cross[i + 1] += early[i + 1] * late[i] - early[i] * late[i + 1];
        }
      }
    }
    transform.realInverse(cross, true);
    Arrays.setAll(sums, i -> cross[sums.length - 1 - i]);
  }
}
