package org.luxrig.internal.model;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Fir;

/**
 * Autoregressive noise. A filter turns it into white innovations, whose variance may follow the
 * signal and whose tails may be heavy. Tones, wandering or not, are peaks of its spectrum.
 *
 * @param whitening that filter's taps, one a sample, of which the first is 1
 * @param levels values of the noiseless signal, rising
 * @param variances the innovations' variance at each; it is straight between them and flat beyond
 * @param states of each innovation
 * @param slowStates of the innovations' mean over each {@link #SLOW_SAMPLES}. A loud one is a slow
 *     excursion of the offset, which a spectrum alone would make far too rare
 */
public record NoiseModel(
    double[] whitening,
    double[] levels,
    double[] variances,
    NoiseStates states,
    NoiseStates slowStates) {
  /** For how many samples a slow state lasts. */
  public static final int SLOW_SAMPLES = 256;

  /** The most past samples from which the noise may be predicted. */
  static final int MOST_ORDER = 512;

  public NoiseModel {
    if (whitening[0] != 1
        || whitening.length > MOST_ORDER + 1
        || predictors(whitening).length == 0) {
      throw new IllegalArgumentException(
          "a whitening filter begins with 1, is stable, and has at most 513 taps");
    }
    if (levels.length != variances.length
        || Arrays.stream(variances).anyMatch(variance -> !(variance > 0))
        || IntStream.range(1, levels.length).anyMatch(i -> !(levels[i] > levels[i - 1]))) {
      throw new IllegalArgumentException("levels must rise, and each needs a positive variance");
    }
  }

  /** Gaussian noise. */
  public NoiseModel(double[] whitening, double[] levels, double[] variances) {
    this(whitening, levels, variances, NoiseStates.GAUSSIAN, NoiseStates.GAUSSIAN);
  }

  public NoiseModel withTails(NoiseStates quick, NoiseStates slow) {
    return new NoiseModel(whitening, levels, variances, quick, slow);
  }

  /** From how many past samples the noise is predicted. */
  int order() {
    return whitening.length - 1;
  }

  public FftFilter whitener() {
    return new FftFilter(Fir.causal(whitening));
  }

  /**
   * Whitens a stretch whose past is not known, with as many past samples as each sample has. The
   * result has the variance of the innovations throughout.
   */
  public float[][] whitenAlone(float[]... stretches) {
    double[][] filters = predictors(whitening);
    float[][] result = new float[stretches.length][];
    for (int i = 0; i < result.length; i++) {
      float[] stretch = stretches[i];
      result[i] = new float[stretch.length];
      for (int n = 0; n < stretch.length; n++) {
        double[] filter = filters[Math.min(n, order())];
        double sum = 0;
        for (int lag = 0; lag < filter.length; lag++) {
          sum += filter[lag] * stretch[n - lag];
        }
        result[i][n] = (float) sum;
      }
    }
    return result;
  }

  /**
   * The whitening filter of each lower order, by Levinson's recursion backwards, scaled to leave
   * the same variance. There are none if the filter is not stable.
   */
  private static double[][] predictors(double[] whitening) {
    double[][] filters = new double[whitening.length][];
    filters[filters.length - 1] = whitening;
    for (int order = filters.length - 1; order > 0; order--) {
      double[] longer = filters[order];
      double reflection = longer[order] / longer[0];
      if (!(Math.abs(reflection) < 1)) {
        return new double[0][];
      }
      double scale = 1 / Math.sqrt(1 - reflection * reflection);
      filters[order - 1] = new double[order];
      for (int lag = 0; lag < order; lag++) {
        filters[order - 1][lag] = scale * (longer[lag] - reflection * longer[order - lag]);
      }
    }
    return filters;
  }

  /** The innovations' variance where the noiseless signal has some value. */
  public double variance(double level) {
    for (int i = 1; i < levels.length && level > levels[0]; i++) {
      if (level < levels[i]) {
        double part = (level - levels[i - 1]) / (levels[i] - levels[i - 1]);
        return variances[i - 1] + part * (variances[i] - variances[i - 1]);
      }
    }
    return variances[level > levels[0] ? levels.length - 1 : 0];
  }

  public boolean followsTheSignal() {
    return levels.length > 1;
  }

  /** Takes a gradient at some noise back to the noiseless signal, which scales its innovations. */
  float[] pullBack(float[] signal, float[] noise, float[] atNoise) {
    float[] atInnovations = atNoise.clone();
    for (int n = noise.length - 1; n >= 0; n--) {
      for (int lag = 1; lag < Math.min(whitening.length, noise.length - n); lag++) {
        atInnovations[n] -= (float) whitening[lag] * atInnovations[n + lag];
      }
    }
    double step = 1e-4 * (levels[levels.length - 1] - levels[0]);
    float[] growth =
        Vectors.of(
            signal.length, n -> (variance(signal[n] + step) / variance(signal[n]) - 1) / step / 2);
    return Vectors.product(Vectors.product(atInnovations, whitener().apply(noise)), growth);
  }

  /** The innovations' variance, over all levels and states. */
  public double meanVariance() {
    return Arrays.stream(variances).average().orElseThrow() * states.meanVariance();
  }

  /** The noise's variance as a multiple of the innovations': how much of it can be predicted. */
  public double colouring() {
    // Each lower order's filter is scaled by one over the root of what it leaves unpredicted.
    return 1 / Math.pow(predictors(whitening)[0][0], 2);
  }

  /** The spectrum at a frequency in cycles a sample, as a multiple of the innovations' variance. */
  public double spectrum(double frequency) {
    double stepReal = Math.cos(2 * Math.PI * frequency);
    double stepImaginary = Math.sin(2 * Math.PI * frequency);
    double real = 0;
    double imaginary = 0;
    for (double tap : whitening) {
      double turned = real * stepReal - imaginary * stepImaginary + tap;
      imaginary = real * stepImaginary + imaginary * stepReal;
      real = turned;
    }
    return 1 / (real * real + imaginary * imaginary);
  }

  NoiseModel times(double factor) {
    double[] scaled = Arrays.stream(variances).map(variance -> variance * factor).toArray();
    return new NoiseModel(whitening, levels, scaled, states, slowStates);
  }
}
