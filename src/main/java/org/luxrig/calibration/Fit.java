package org.luxrig.calibration;

import java.util.List;

/**
 * What a calibration measured besides its taps, for {@code rx = offset + taps * curve(tx) + noise}.
 *
 * @param txLow the lowest value that was sent
 * @param txHigh the highest
 * @param nmseDb the whole model's residual over signal variance, on samples left out of the fit
 * @param linearNmseDb the same for taps alone; NaN if it is not known
 * @param findings what the link does that taps and white noise do not, in words
 */
public record Fit(
    double offset,
    double txLow,
    double txHigh,
    Noise noise,
    double nmseDb,
    Acquired acquired,
    List<String> warnings,
    double linearNmseDb,
    List<String> findings) {
  /** A fit with no findings. */
  public Fit(
      double offset,
      double txLow,
      double txHigh,
      Noise noise,
      double nmseDb,
      Acquired acquired,
      List<String> warnings) {
    this(offset, txLow, txHigh, noise, nmseDb, acquired, warnings, Double.NaN, List.of());
  }

  Fit with(double otherOffset, Acquired otherAcquired, List<String> otherWarnings) {
    return new Fit(
        otherOffset,
        txLow,
        txHigh,
        noise,
        nmseDb,
        otherAcquired,
        otherWarnings,
        linearNmseDb,
        findings);
  }

  /**
   * The delay, clock offset and AC coupling that were removed to align the recording.
   *
   * @param delayTaps how late the first tap comes, counted from the start of the recording
   * @param couplingPerTap the AC coupling's corner in radians a tap, or 0
   */
  public record Acquired(double clockOffsetPpm, double delayTaps, double couplingPerTap) {
    /** For samples that came aligned. */
    public static final Acquired ALIGNED = new Acquired(0, 0, 0);
  }
}
