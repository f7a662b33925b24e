package org.luxrig.internal.virtual;

import org.luxrig.channel.Echoes;

/**
 * The response to one chip of light, as a function of time. It combines the LED, the echoes and an
 * ADC that averages over its sample period. All three have closed forms, so they are tabulated
 * together.
 */
final class PulseResponse {
  /** Time is rounded to this many phases for each chip, which keeps the error below -55 dB. */
  private static final int PHASES = 512;

  /** The LED's tail is cut off after this many time constants. */
  private static final double TAIL = 9;

  private final float[][] table;

  /**
   * Tabulates a pulse.
   *
   * @param aperture the sample period in chips
   */
  PulseResponse(Echoes echoes, double ledBandwidthHz, double symbolRateHz, double aperture) {
    double tau = symbolRateHz / (2 * Math.PI * ledBandwidthHz);
    int chips = chips(echoes, ledBandwidthHz, symbolRateHz, aperture);
    table = new float[PHASES + 1][chips];
    for (int echo = 0; echo < echoes.gains().length; echo++) {
      double delay = echoes.delaysSeconds()[echo] * symbolRateHz;
      int end = (int) Math.min(chips, delay + aperture + TAIL * tau + 2);
      for (int age = Math.max(0, (int) delay - 1); age < end; age++) {
        for (int phase = 0; phase <= PHASES; phase++) {
          double t = age + (double) phase / PHASES - delay;
          double area =
              ramp(t, tau)
                  - ramp(t - 1, tau)
                  - ramp(t - aperture, tau)
                  + ramp(t - 1 - aperture, tau);
          table[phase][chips - 1 - age] += (float) (echoes.gains()[echo] * area / aperture);
        }
      }
    }
  }

  /** The integral of the LED's step response. */
  private static double ramp(double t, double tau) {
    return t <= 0 ? 0 : tau == 0 ? t : t + tau * Math.expm1(-t / tau);
  }

  /** How many chips the table of such a pulse spans. */
  static int chips(Echoes echoes, double ledBandwidthHz, double symbolRateHz, double aperture) {
    double tau = symbolRateHz / (2 * Math.PI * ledBandwidthHz);
    double length = Math.ceil(echoes.lengthChips(symbolRateHz) + aperture + TAIL * tau);
    return (int) Math.min(2 * Echoes.MAX_CHIPS, length) + 1;
  }

  /**
   * The weights of the most recent chips, oldest first, for a sample that ends at this fraction of
   * the newest chip.
   */
  float[] weights(double fraction) {
    return table[(int) (fraction * PHASES + 0.5)];
  }
}
