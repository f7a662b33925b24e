package org.luxrig.calibration;

import java.util.List;

/**
 * What a calibration measured besides its taps, for {@code rx = offset + taps * curve(tx) + noise}.
 *
 * @param txLow the lowest value that was sent
 * @param txHigh the highest
 * @param nmseDb residual over signal variance, on samples left out of the fit
 */
public record Fit(
    double offset,
    double txLow,
    double txHigh,
    Noise noise,
    double nmseDb,
    Acquired acquired,
    List<String> warnings) {

  /**
   * What was undone to line the received samples up with the sent ones.
   *
   * @param delayTaps how late the first tap comes, counted from the start of the recording
   * @param couplingPerTap the AC coupling's corner in radians a tap, or 0
   */
  public record Acquired(double clockOffsetPpm, double delayTaps, double couplingPerTap) {
    /** For samples that came aligned. */
    public static final Acquired ALIGNED = new Acquired(0, 0, 0);
  }
}
