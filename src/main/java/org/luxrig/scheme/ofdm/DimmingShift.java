package org.luxrig.scheme.ofdm;

import org.luxrig.signal.Signals;

/** Holds a transmitter's mean drive level, by adding one constant to all its logits. */
final class DimmingShift {
  private static final double TOLERANCE = 1e-6;
  private static final int MOST_STEPS = 60;

  private final CyclicPrefix prefix;
  private final double dimming;

  /** The last solution, from which the next search begins. */
  private double shift;

  DimmingShift(CyclicPrefix prefix, double dimming) {
    this.prefix = prefix;
    this.dimming = dimming;
  }

  /** The constant that gives symbols with these logits the dimming, by Newton's method. */
  double solve(float[][] logits) {
    for (int step = 0; step < MOST_STEPS; step++) {
      double excess = 0;
      double slope = 0;
      for (float[] symbol : logits) {
        for (int n = 0; n < symbol.length; n++) {
          float output = NetModem.sigmoid(symbol[n] + (float) shift);
          excess += copies(n) * (output - dimming);
          slope += copies(n) * output * (1 - output);
        }
      }
      if (Math.abs(excess) < TOLERANCE * logits.length * prefix.stride()) {
        break;
      }
      shift -= Math.max(-0.5, Math.min(0.5, excess / slope));
    }
    return shift;
  }

  /**
   * Adds to a gradient at the logits that were last solved for what they change through the shift.
   */
  void pullBack(float[][] logits, float[][] gradient) {
    float[][] slopes = new float[logits.length][prefix.size()];
    double atShift = 0;
    double total = 0;
    for (int row = 0; row < logits.length; row++) {
      for (int n = 0; n < prefix.size(); n++) {
        float output = NetModem.sigmoid(logits[row][n] + (float) shift);
        slopes[row][n] = copies(n) * output * (1 - output);
        total += slopes[row][n];
        atShift += gradient[row][n];
      }
    }
    for (int row = 0; row < logits.length; row++) {
      gradient[row] = Signals.plus(gradient[row], -atShift / total, slopes[row]);
    }
  }

  /** The chips that the prefix repeats count twice. */
  private int copies(int chip) {
    return chip < prefix.size() - prefix.chips() ? 1 : 2;
  }
}
