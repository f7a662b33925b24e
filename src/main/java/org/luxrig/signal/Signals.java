package org.luxrig.signal;

import java.util.List;

/** Sums over sampled signals, accumulated in double precision. */
public final class Signals {
  private Signals() {}

  public static double mean(float[] signal) {
    return mean(signal, new Span(0, signal.length));
  }

  public static double mean(float[] signal, Span span) {
    double sum = 0;
    for (int n = span.from(); n < span.to(); n++) {
      sum += signal[n];
    }
    return sum / span.length();
  }

  /** The sum of products over a span, after taking each signal's mean over that span away. */
  public static double centredDot(float[] a, float[] b, Span span) {
    double meanA = mean(a, span);
    double meanB = mean(b, span);
    double sum = 0;
    for (int n = span.from(); n < span.to(); n++) {
      sum += (a[n] - meanA) * (b[n] - meanB);
    }
    return sum;
  }

  /** The sum of {@link #centredDot(float[], float[], Span)} over several spans. */
  public static double centredDot(float[] a, float[] b, List<Span> spans) {
    return spans.stream().mapToDouble(span -> centredDot(a, b, span)).sum();
  }

  public static float min(float[] signal) {
    float min = Float.POSITIVE_INFINITY;
    for (float value : signal) {
      min = Math.min(min, value);
    }
    return min;
  }

  public static float max(float[] signal) {
    float max = Float.NEGATIVE_INFINITY;
    for (float value : signal) {
      max = Math.max(max, value);
    }
    return max;
  }

  /** Returns {@code a + factor * b}. */
  public static float[] plus(float[] a, double factor, float[] b) {
    float[] sum = new float[a.length];
    for (int n = 0; n < a.length; n++) {
      sum[n] = (float) (a[n] + factor * b[n]);
    }
    return sum;
  }

  /** Returns {@code factor * signal + offset}. */
  public static float[] scaled(float[] signal, double factor, double offset) {
    float[] result = new float[signal.length];
    for (int n = 0; n < signal.length; n++) {
      result[n] = (float) (factor * signal[n] + offset);
    }
    return result;
  }

  /** Takes away the mean of the samples within {@code reach} of each: a zero-phase high-pass. */
  public static float[] detrended(float[] signal, int reach) {
    double[] sums = runningSums(signal);
    float[] result = new float[signal.length];
    for (int n = 0; n < signal.length; n++) {
      int from = Math.max(0, n - reach);
      int to = Math.min(signal.length, n + reach + 1);
      result[n] = (float) (signal[n] - (sums[to] - sums[from]) / (to - from));
    }
    return result;
  }

  /** Element {@code n} of the result is the sum of the first {@code n} samples. */
  static double[] runningSums(float[] signal) {
    double[] sums = new double[signal.length + 1];
    for (int n = 0; n < signal.length; n++) {
      sums[n + 1] = sums[n] + signal[n];
    }
    return sums;
  }
}
