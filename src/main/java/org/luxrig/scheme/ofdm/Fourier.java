package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * The unitary DFT between OFDM symbols and their time signals. Complex values are stored as
 * interleaved real and imaginary parts.
 */
record Fourier(int size, FloatFFT_1D transform) {
  Fourier(int size) {
    this(size, new FloatFFT_1D(size));
  }

  /** Splits a stream of values into symbols. */
  float[][] symbols(float[] values) {
    float[][] symbols = new float[values.length / (2 * size)][];
    Arrays.setAll(symbols, i -> Arrays.copyOfRange(values, 2 * size * i, 2 * size * (i + 1)));
    return symbols;
  }

  /** The signal of each symbol. */
  float[][] signals(float[] values) {
    return Arrays.stream(symbols(values)).map(this::signal).toArray(float[][]::new);
  }

  /** Turns one signal into its symbol, in place. */
  float[] symbol(float[] signal) {
    putSymbol(signal, signal, 0);
    return signal;
  }

  /** Turns one symbol into its signal, in place. */
  float[] signal(float[] symbol) {
    transform.complexInverse(symbol, false);
    scale(symbol, symbol, 0);
    return symbol;
  }

  /** Transforms a signal, which is overwritten, and writes its symbol into a stream of values. */
  void putSymbol(float[] signal, float[] values, int index) {
    transform.complexForward(signal);
    scale(signal, values, 2 * size * index);
  }

  private void scale(float[] from, float[] to, int first) {
    float factor = (float) (1 / Math.sqrt(size));
    for (int i = 0; i < from.length; i++) {
      to[first + i] = factor * from[i];
    }
  }
}
