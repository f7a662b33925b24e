package org.luxrig.rig.virtual;

import org.luxrig.channel.Echoes;

/**
 * What one chip of light adds to a sample, at any time after it. The LED, the echoes and an ADC
 * that averages over its sample period all have closed forms, so they are tabulated together.
 */
final class Pulse {
  /** Rounding the time to these steps of a chip leaves an error below -55 dB. */
  private static final int PHASES = 512;

  /** The LED's tail is cut off after this many time constants. */
  private static final double TAIL = 9;

  private final float[][] table;

  /**
   * Tabulates a pulse.
   *
   * @param aperture the sample period in chips
   */
  Pulse(Echoes echoes, double ledBandwidthHz, double symbolRateHz, double aperture) {
    double tau = symbolRateHz / (2 * Math.PI * ledBandwidthHz);
    int chips =
        (int)
                Math.min(
                    2 * Echoes.MAX_CHIPS,
                    Math.ceil(echoes.lengthChips(symbolRateHz) + aperture + TAIL * tau))
            + 1;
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

  int chips() {
    return table[0].length;
  }

  /**
   * The weights of the last chips, the oldest first, in a sample that ends this far into the
   * newest.
   */
  float[] weights(double fraction) {
    return table[(int) (fraction * PHASES + 0.5)];
  }
}
