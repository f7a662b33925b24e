package org.luxrig.channel;

import org.jspecify.annotations.Nullable;
import org.luxrig.signal.Fir;

/**
 * An optical channel with thermal and shot noise (Ülkar 2020, eq. 3.3). For drive levels x from 0
 * to 1, the light is {@code r = response * curve(x)}, and a sample is r plus Gaussian noise.
 *
 * @param darkVariance the noise variance where r is 0
 * @param shotVariance what each unit of r adds to it
 * @param molecules on a molecular channel, what takes the place of that noise
 */
public record Channel(
    Fir response,
    double darkVariance,
    double shotVariance,
    LedCurve curve,
    @Nullable Molecules molecules) {
  /** A channel of light. */
  public Channel(Fir response, double darkVariance, double shotVariance, LedCurve curve) {
    this(response, darkVariance, shotVariance, curve, null);
  }

  /** A linear channel. */
  public Channel(Fir response, double darkVariance, double shotVariance) {
    this(response, darkVariance, shotVariance, LedCurve.STRAIGHT);
  }

  public Channel {
    if (!(darkVariance > 0 && shotVariance >= 0)) {
      throw new IllegalArgumentException(
          "noise variances must be positive, not " + darkVariance + " and " + shotVariance);
    }
  }

  /** The noise variance of a sample whose mean is {@code light}. */
  public double variance(double light) {
    return darkVariance + shotVariance * Math.max(0, light);
  }

  /** What a unit of light adds to the noise variance, at each lag. */
  public Fir shotResponse() {
    return molecules instanceof Diffusion diffusion
        ? diffusion.scatter()
        : response.times(shotVariance);
  }

  /** The noise variance with the LED held at a drive level. */
  public double varianceAtLevel(double level) {
    return variance(curve.at(level) * response.sum());
  }

  public Channel withResponse(Fir other) {
    return new Channel(other, darkVariance, shotVariance, curve, molecules);
  }

  public Channel withCurve(LedCurve other) {
    return new Channel(response, darkVariance, shotVariance, other, molecules);
  }

  /** The same channel with both noise variances multiplied. */
  public Channel noisier(double factor) {
    return new Channel(response, darkVariance * factor, shotVariance * factor, curve);
  }

  /**
   * Eb/N0 in dB, where {@code energyPerBit} sums squared drive levels and N0 is twice the dark
   * variance.
   */
  public double ebN0Db(double energyPerBit) {
    return 10 * Math.log10(energyPerBit * response.energy() / (2 * darkVariance));
  }
}
