package org.luxrig.link;

import java.util.List;
import org.luxrig.calibration.Fit;
import org.luxrig.signal.Fir;

/**
 * A link's frequency response without what luxrig adds to it. Taps include the hold of each chip
 * and the receiver's mean over it, and alias whatever lies above half the symbol rate. Taps at
 * several phases do not alias, and then both can be divided out.
 */
final class OwnResponse {
  static final int PHASES = 4;

  /** Above this many cycles a chip, the hold leaves too little to divide by. */
  private static final double HIGHEST = 0.7;

  private static final int STEPS = 280;

  private OwnResponse() {}

  /** From the taps at each of {@link #PHASES} even delays within a chip. */
  static Fit.Gains of(List<Fir> phases) {
    double[] power = new double[STEPS + 1];
    for (int step = 0; step <= STEPS; step++) {
      double frequency = HIGHEST * step / STEPS;
      double real = 0;
      double imaginary = 0;
      for (int phase = 0; phase < PHASES; phase++) {
        Fir taps = phases.get(phase);
        for (int lag = taps.firstLag(); lag <= taps.lastLag(); lag++) {
          double angle = 2 * Math.PI * frequency * (lag + (double) phase / PHASES);
          real += taps.at(lag) * Math.cos(angle);
          imaginary += taps.at(lag) * Math.sin(angle);
        }
      }
      double sinc = step == 0 ? 1 : Math.sin(Math.PI * frequency) / (Math.PI * frequency);
      power[step] = (real * real + imaginary * imaginary) / Math.pow(sinc, 4);
    }
    return Fit.Gains.ofPower(HIGHEST / STEPS, power);
  }
}
