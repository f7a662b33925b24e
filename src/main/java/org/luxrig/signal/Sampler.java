package org.luxrig.signal;

import java.util.List;

/**
 * Resamples a capture to one value for each chip, at any fractional timing. With 1.5 samples for
 * each chip or more it averages over the chip, which is the matched filter. With fewer it
 * interpolates.
 */
public final class Sampler {
  private static final int SINC_REACH = 16;
  private static final int SINC_PHASES = 512;
  private static final float[][] SINC = windowedSinc();

  private final float[] samples;
  private final double nominalStep;
  private final double[] sums;

  /**
   * Prepares a capture.
   *
   * @param nominalStep samples a chip, if both clocks kept their stated rates
   */
  public Sampler(float[] samples, double nominalStep) {
    this.samples = samples;
    this.nominalStep = nominalStep;
    sums = averages() ? Signals.runningSums(samples) : new double[0];
  }

  public double nominalStep() {
    return nominalStep;
  }

  /** The capture's length in samples. */
  public int length() {
    return samples.length;
  }

  /** Whether there are enough samples a chip to average them. */
  public boolean averages() {
    return nominalStep >= 1.5;
  }

  /** Reads the first {@code count} chips. Beyond its ends, the capture holds its end values. */
  public float[] read(Timing timing, int count) {
    return read(timing, List.of(new Span(0, count)), new float[count]);
  }

  /** Reads the chips in {@code spans} into their places in {@code chips}, which it returns. */
  public float[] read(Timing timing, List<Span> spans, float[] chips) {
    for (Span span : spans) {
      if (averages()) {
        double before = integral(timing.at(span.from()));
        for (int n = span.from(); n < span.to(); n++) {
          double after = integral(timing.at(n + 1.0));
          chips[n] = (float) ((after - before) / timing.step());
          before = after;
        }
      } else {
        for (int n = span.from(); n < span.to(); n++) {
          chips[n] = interpolate(timing.at(n + 0.5) - 0.5);
        }
      }
    }
    return chips;
  }

  /** Cubic Lagrange interpolation of the running sum, in Newton's form. */
  private double integral(double time) {
    int i = (int) Math.max(0, Math.min(samples.length - 1, Math.floor(time)));
    double f = time - i;
    double line = sums[i] + f * samples[i];
    if (i < 1 || i > samples.length - 2) {
      return line;
    }
    double rise = samples[i] - samples[i - 1];
    double bend = samples[i + 1] - samples[i] - rise;
    return line + f * (f - 1) * (rise / 2 + (f + 1) * bend / 6);
  }

  private float interpolate(double index) {
    int whole = (int) Math.floor(index);
    float[] kernel = SINC[(int) Math.round((index - whole) * SINC_PHASES)];
    int first = whole - SINC_REACH + 1;
    if (first >= 0 && first + kernel.length <= samples.length) {
      return index == whole ? samples[whole] : inner(kernel, first);
    }
    double sum = 0;
    for (int j = 0; j < kernel.length; j++) {
      int at = Math.max(0, Math.min(samples.length - 1, first + j));
      sum += (double) kernel[j] * samples[at];
    }
    return (float) sum;
  }

  /** An inner product with two accumulators, so that the additions can overlap in the processor. */
  private float inner(float[] kernel, int first) {
    float even = 0;
    float odd = 0;
    for (int j = 0; j < 2 * SINC_REACH; j += 2) {
      even += kernel[j] * samples[first + j];
      odd += kernel[j + 1] * samples[first + j + 1];
    }
    return even + odd;
  }

  private static float[][] windowedSinc() {
    float[][] kernels = new float[SINC_PHASES + 1][2 * SINC_REACH];
    for (int phase = 0; phase <= SINC_PHASES; phase++) {
      float[] kernel = kernels[phase];
      for (int j = 0; j < kernel.length; j++) {
        double x = Math.PI * (j - SINC_REACH + 1 - (double) phase / SINC_PHASES);
        double hann = 0.5 + 0.5 * Math.cos(x / SINC_REACH);
        kernel[j] = (float) (x == 0 ? 1 : hann * Math.sin(x) / x);
      }
      kernels[phase] = Signals.scaled(kernel, 1 / (Signals.mean(kernel) * kernel.length), 0);
    }
    return kernels;
  }
}
