package org.luxrig.channel;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.luxrig.signal.Fir;

/**
 * An optical channel with thermal and shot noise (Ülkar 2020, eq. 3.3). For drive levels x from 0
 * to 1, the light is {@code r = response * curve(x)}, and a sample is r plus Gaussian noise.
 *
 * @param darkVariance the noise variance where r is 0
 * @param shotVariance what each unit of r adds to it
 * @param molecules on a molecular channel, what takes the place of that noise
 * @param learned a richer model of the same link, if calibration found one that predicts held-out
 *     samples better. The other components are then its summary, and simulations and receivers use
 *     the model
 */
public record Channel(
    Fir response,
    double darkVariance,
    double shotVariance,
    LedCurve curve,
    @Nullable Molecules molecules,
    @Nullable SampleModel learned) {
  /** A channel with no learned model. */
  public Channel(
      Fir response,
      double darkVariance,
      double shotVariance,
      LedCurve curve,
      @Nullable Molecules molecules) {
    this(response, darkVariance, shotVariance, curve, molecules, null);
  }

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

  /** What carries the chips. */
  public Medium medium() {
    return molecules == null
        ? Medium.LIGHT
        : molecules instanceof Diffusion ? Medium.DIFFUSION : Medium.BROWNIAN;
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

  /** The channel with other taps. A learned model is kept only if they are its own, delayed. */
  public Channel withResponse(Fir other) {
    SampleModel delayed =
        learned == null || !Arrays.equals(other.taps(), response.taps())
            ? null
            : learned.delayed(other.firstLag() - response.firstLag());
    return new Channel(other, darkVariance, shotVariance, curve, molecules, delayed);
  }

  /** The channel behind another curve, without any learned model. */
  public Channel withCurve(LedCurve other) {
    return new Channel(response, darkVariance, shotVariance, other, molecules);
  }

  /** The same summary with another learned model, or with none. */
  public Channel withLearned(@Nullable SampleModel model) {
    return new Channel(response, darkVariance, shotVariance, curve, molecules, model);
  }

  /** The same channel with its noise variances multiplied. */
  public Channel noisier(double factor) {
    return new Channel(response, darkVariance * factor, shotVariance * factor, curve)
        .withLearned(learned == null ? null : learned.noisier(factor));
  }

  /**
   * Eb/N0 in dB, where {@code energyPerBit} sums squared drive levels and N0 is twice the dark
   * variance.
   */
  public double ebN0Db(double energyPerBit) {
    return 10 * Math.log10(energyPerBit * response.energy() / (2 * darkVariance));
  }
}
