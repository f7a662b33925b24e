package org.luxrig.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.model.NoiseModel;
import org.luxrig.internal.model.NoiseStates;
import org.luxrig.internal.model.Phases;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** Fits a {@link NoiseModel} to a residual: its spectrum, its variance by level, and its tails. */
final class NoiseModelFit {
  private static final int LEVELS = 6;
  private static final int LEAST_IN_LEVEL = 300;

  /** A square counts for at most this many variances, so that impulses do not tilt the levels. */
  private static final double LIMIT = 16;

  /** The variance follows the signal only if it changes by this factor, and beyond chance. */
  private static final double NOTABLE_CHANGE = 1.1;

  private static final double CHANCE_CHI_SQUARE = 30;
  private static final double NOTABLE_KURTOSIS = 0.1;
  private static final int MOST_SAMPLES = 1 << 20;

  private final Autoregression colour;
  private final NoiseModel gaussian;

  /** The innovations over their standard deviation at each one's level. */
  private final float[] standardised;

  /**
   * Fits the spectrum and the variances.
   *
   * @param signal the noiseless samples
   * @param spans the samples at which the residual is known
   */
  NoiseModelFit(float[] residual, float[] signal, List<Span> spans, int samplesPerChip) {
    colour = Autoregression.of(residual, spans, samplesPerChip);
    List<Span> settled = colour.settled(spans);
    standardised = gathered(colour.whiten(residual), settled);
    float[] levels = gathered(signal, settled);
    gaussian = byLevel(standardised, levels);
    for (int n = 0; n < levels.length; n++) {
      standardised[n] /= (float) Math.sqrt(gaussian.variance(levels[n]));
    }
  }

  private static float[] gathered(float[] values, List<Span> spans) {
    float[] all = new float[Math.min(MOST_SAMPLES, SampledPair.chips(spans))];
    int at = 0;
    for (Span span : spans) {
      int count = Math.min(span.length(), all.length - at);
      System.arraycopy(values, span.from(), all, at, count);
      at += count;
    }
    return all;
  }

  private NoiseModel byLevel(float[] innovations, float[] signal) {
    double variance =
        Signals.centredDot(innovations, innovations, new Span(0, signal.length)) / signal.length
            + 1e-20;
    double low = Signals.min(signal);
    double binsPerUnit = LEVELS / (Signals.max(signal) - low + 1e-20);
    // For each bin: its count, and the sums of its levels and of its squares.
    double[][] bins = new double[LEVELS][3];
    for (int n = 0; n < signal.length; n++) {
      double[] bin = bins[(int) Math.min(LEVELS - 1, (signal[n] - low) * binsPerUnit)];
      bin[0]++;
      bin[1] += signal[n];
      bin[2] += Math.min(LIMIT * variance, innovations[n] * innovations[n]) + 1e-20;
    }
    double mean = Arrays.stream(bins).mapToDouble(bin -> bin[2]).sum() / signal.length;
    double[][] full =
        Arrays.stream(bins).filter(bin -> bin[0] >= LEAST_IN_LEVEL).toArray(double[][]::new);
    double[] levels = Arrays.stream(full).mapToDouble(bin -> bin[1] / bin[0]).toArray();
    double[] variances = Arrays.stream(full).mapToDouble(bin -> bin[2] / bin[0]).toArray();
    double chiSquare =
        IntStream.range(0, full.length)
            .mapToDouble(i -> full[i][0] / 2 * Math.pow(variances[i] / mean - 1, 2))
            .sum();
    return chiSquare > CHANCE_CHI_SQUARE
            && StatUtils.max(variances) > NOTABLE_CHANGE * StatUtils.min(variances)
        ? new NoiseModel(colour.whitening(), levels, variances)
        : new NoiseModel(colour.whitening(), new double[] {0}, new double[] {mean});
  }

  /** How much of the noise's variance its own past predicts. */
  double colourDb() {
    return colour.gainDb();
  }

  /** The innovations' excess kurtosis, less five of the standard errors of Gaussian ones. */
  double kurtosis() {
    return kurtosis(standardised);
  }

  private static double kurtosis(float[] values) {
    double second = 0;
    double fourth = 0;
    for (float value : values) {
      double square = (double) value * value;
      second += square;
      fourth += square * square;
    }
    int count = values.length;
    return fourth * count / (second * second) - 3 - 5 * Math.sqrt(24.0 / count);
  }

  /** The model with Gaussian innovations. */
  NoiseModel gaussian() {
    return gaussian;
  }

  /** The model with the tails that the innovations have. */
  NoiseModel withTails() {
    int size = NoiseModel.SLOW_SAMPLES;
    float[] means = Signals.scaled(Phases.average(standardised, size), Math.sqrt(size), 0);
    return gaussian.withTails(states(standardised), states(means));
  }

  private static NoiseStates states(float[] values) {
    return kurtosis(values) > NOTABLE_KURTOSIS ? NoiseStatesFit.of(values) : NoiseStates.GAUSSIAN;
  }
}
