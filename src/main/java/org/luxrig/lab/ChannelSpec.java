package org.luxrig.lab;

import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;

/**
 * A channel as a user names it.
 *
 * @param name {@code awgn}, {@code taps:0.6,0.3}, a reference room, a calibration file or an
 *     impulse response file
 * @param symbolRateHz the rate to sum a response's echoes at; a calibration's own by default
 * @param zeta shot noise; by default none, or what a calibration measured
 * @param predistort whether the transmitter undoes a calibration's curve, which leaves it straight
 */
public record ChannelSpec(
    String name, @Nullable Double symbolRateHz, @Nullable Double zeta, boolean predistort) {

  public static ChannelSpec of(String name) {
    return new ChannelSpec(name, null, null);
  }

  /** A channel with the curve that its calibration has. */
  public ChannelSpec(String name, @Nullable Double symbolRateHz, @Nullable Double zeta) {
    this(name, symbolRateHz, zeta, false);
  }

  public ChannelSpec {
    if (zeta != null && !(zeta >= 0 && zeta <= 100)) {
      throw new InputException(
          "--zeta is " + zeta + "; give a number from 0 (no shot noise) to 100");
    }
  }
}
