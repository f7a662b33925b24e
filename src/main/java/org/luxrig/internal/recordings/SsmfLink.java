package org.luxrig.internal.recordings;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * The SSMF task of the IM/DD benchmark (Arnold et al. 2024): 4-PAM over standard single-mode fibre,
 * with chromatic dispersion and a square-law detector.
 *
 * <p>Filters multiply the spectrum of the whole block, so the symbols are one period of a periodic
 * signal. Complex signals are stored with real and imaginary parts interleaved.
 */
final class SsmfLink {
  static final int LEVELS = 4;
  static final double SYMBOL_RATE_HZ = 50e9;

  private static final int SAMPLES_PER_SYMBOL = 3;
  private static final double ROLL_OFF = 0.2;
  private static final double BIAS = 0.25;
  private static final double NOISE_VARIANCE = 0.01;
  private static final double WAVELENGTH_METRES = 1550e-9;
  private static final double LENGTH_METRES = 5e3;
  private static final double LIGHT_METRES_PER_SECOND = 299_792_458;

  /** This is -17 ps/nm/km. */
  private static final double DISPERSION_SECONDS_PER_SQUARE_METRE = -17e-6;

  private SsmfLink() {}

  /**
   * The receiver's samples, one for each symbol and with no delay.
   *
   * @param levels from 0 to 3, in proportion to the optical power
   */
  static double[] receive(int[] levels, UniformRandomProvider random) {
    int samples = levels.length * SAMPLES_PER_SYMBOL;
    DoubleFFT_1D fft = new DoubleFFT_1D(samples);
    double[] signal = new double[2 * samples];
    for (int symbol = 0; symbol < levels.length; symbol++) {
      signal[2 * SAMPLES_PER_SYMBOL * symbol] = Math.sqrt(levels[symbol]);
    }
    filterWithRootRaisedCosine(signal, fft);
    biasAndNormalise(signal);
    disperse(signal, fft);
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    for (int i = 0; i < signal.length; i += 2) {
      double power = signal[i] * signal[i] + signal[i + 1] * signal[i + 1];
      signal[i] = power + Math.sqrt(NOISE_VARIANCE) * gaussian.sample();
      signal[i + 1] = 0;
    }
    filterWithRootRaisedCosine(signal, fft);
    double[] received = new double[levels.length];
    Arrays.setAll(received, symbol -> signal[2 * SAMPLES_PER_SYMBOL * symbol]);
    return received;
  }

  /** The filter has a gain of 1 at DC. */
  private static void filterWithRootRaisedCosine(double[] signal, DoubleFFT_1D fft) {
    int bins = signal.length / 2;
    fft.complexForward(signal);
    for (int bin = 0; bin < bins; bin++) {
      double intoRollOff =
          (frequencyHz(bin, bins) / SYMBOL_RATE_HZ - (1 - ROLL_OFF) / 2) / ROLL_OFF;
      double gain = intoRollOff >= 1 ? 0 : Math.cos(Math.PI / 2 * Math.max(0, intoRollOff));
      signal[2 * bin] *= gain;
      signal[2 * bin + 1] *= gain;
    }
    fft.complexInverse(signal, true);
  }

  /** Adds the bias to a real signal, and scales the sum to a mean square of 1. */
  private static void biasAndNormalise(double[] signal) {
    double energy = 0;
    for (int i = 0; i < signal.length; i += 2) {
      signal[i] += BIAS;
      energy += signal[i] * signal[i];
    }
    double scale = Math.sqrt(signal.length / 2.0 / energy);
    Arrays.setAll(signal, i -> signal[i] * scale);
  }

  private static void disperse(double[] field, DoubleFFT_1D fft) {
    int bins = field.length / 2;
    double radiansPerSquareHz =
        Math.PI
            * WAVELENGTH_METRES
            * WAVELENGTH_METRES
            * DISPERSION_SECONDS_PER_SQUARE_METRE
            * LENGTH_METRES
            / LIGHT_METRES_PER_SECOND;
    fft.complexForward(field);
    for (int bin = 0; bin < bins; bin++) {
      double hz = frequencyHz(bin, bins);
      double cos = Math.cos(radiansPerSquareHz * hz * hz);
      double sin = Math.sin(radiansPerSquareHz * hz * hz);
      double real = field[2 * bin];
      double imaginary = field[2 * bin + 1];
      field[2 * bin] = real * cos - imaginary * sin;
      field[2 * bin + 1] = real * sin + imaginary * cos;
    }
    fft.complexInverse(field, true);
  }

  /** The magnitude of a bin's frequency. */
  private static double frequencyHz(int bin, int bins) {
    return SYMBOL_RATE_HZ * SAMPLES_PER_SYMBOL * Math.min(bin, bins - bin) / bins;
  }
}
