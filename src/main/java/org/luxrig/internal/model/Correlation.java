package org.luxrig.internal.model;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.luxrig.signal.Span;

/** Cross-correlation: sums {@code a[n] * b[n - lag]} over n, for a run of lags. */
public final class Correlation {
  private static final int AT_ONCE = 4;

  private Correlation() {}

  /** For signals of one length that repeat. */
  static double[] circular(float[] a, float[] b, Span lags) {
    return of(a, lags, n -> b[Math.floorMod(n, b.length)]);
  }

  /** For signals that are zero beyond their ends. */
  public static double[] linear(float[] a, float[] b, Span lags) {
    return of(a, lags, n -> n < 0 || n >= b.length ? 0 : b[n]);
  }

  /** Several lags at a time, so that no sum waits for another. */
  private static double[] of(float[] a, Span lags, IntToDoubleFunction b) {
    int last = lags.to() + AT_ONCE;
    float[] padded = new float[a.length + last - lags.from()];
    for (int i = 0; i < padded.length; i++) {
      padded[i] = (float) b.applyAsDouble(i - last);
    }
    double[] sums = new double[lags.length() + AT_ONCE];
    for (int i = 0; i < lags.length(); i += AT_ONCE) {
      int shift = last - lags.from() - i;
      double first = 0;
      double second = 0;
      double third = 0;
      double fourth = 0;
      for (int n = 0; n < a.length; n++) {
        double value = a[n];
        first += value * padded[n + shift];
        second += value * padded[n + shift - 1];
        third += value * padded[n + shift - 2];
        fourth += value * padded[n + shift - 3];
      }
      System.arraycopy(new double[] {first, second, third, fourth}, 0, sums, i, AT_ONCE);
    }
    return Arrays.copyOf(sums, lags.length());
  }
}
