package org.luxrig.internal.model;

import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;
import org.luxrig.signal.Fir;

/** A long filter, applied by fast Fourier transforms. Any number of threads may use one. */
public final class FftFilter {
  /** The transforms' size. From twice this on, JTransforms would start threads of its own. */
  private static final int SIZE = 4096;

  /** The most taps that a filter may have, and the length of a block. */
  static final int BLOCK = SIZE / 2;

  /** With fewer taps than this, plain sums are quicker. */
  private static final int FEW_TAPS = 32;

  private static final FloatFFT_1D TRANSFORM = new FloatFFT_1D(SIZE);

  private final Fir filter;
  private final float[] spectrum = new float[SIZE];

  public FftFilter(Fir filter) {
    this.filter = filter;
    for (int i = 0; i < filter.taps().length; i++) {
      spectrum[i] = (float) filter.taps()[i];
    }
    TRANSFORM.realForward(spectrum);
  }

  /** The same as {@link Fir#apply}, for a filter that has a tap at lag 0. */
  public float[] apply(float[] signal) {
    if (filter.taps().length < FEW_TAPS) {
      return filter.apply(signal);
    }
    float[] result = new float[signal.length];
    float[] block = new float[SIZE];
    int hop = SIZE - filter.memory();
    for (int from = 0; from < signal.length; from += hop) {
      int count = Math.min(hop, signal.length - from);
      System.arraycopy(signal, from, block, 0, count);
      Arrays.fill(block, count, SIZE, 0);
      convolve(block);
      int first = from + filter.firstLag();
      for (int i = Math.max(0, -first); i < Math.min(SIZE, result.length - first); i++) {
        result[first + i] += block[i];
      }
    }
    return result;
  }

  /** Convolves two blocks' worth of samples circularly, in place. */
  void convolve(float[] block) {
    TRANSFORM.realForward(block);
    block[0] *= spectrum[0];
    block[1] *= spectrum[1];
    for (int i = 2; i < SIZE; i += 2) {
      float real = block[i] * spectrum[i] - block[i + 1] * spectrum[i + 1];
      block[i + 1] = block[i] * spectrum[i + 1] + block[i + 1] * spectrum[i];
      block[i] = real;
    }
    TRANSFORM.realInverse(block, true);
  }
}
