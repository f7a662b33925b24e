package org.luxrig.link;

import java.util.List;
import java.util.function.UnaryOperator;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Undoes the receiver's AC coupling, a one-pole high-pass that would otherwise show as hundreds of
 * tiny negative taps. The filter's input is its output plus the corner frequency times the integral
 * of its output.
 */
final class AcCoupling {
  /** Trends longer than this many chips are left to the offset tracking. */
  private static final int REACH = 256;

  private static final double STANDARD_ERRORS = 6;

  private AcCoupling() {}

  /** Restores a signal, up to a straight line. */
  static float[] restore(float[] chips, double radiansPerChip) {
    return radiansPerChip == 0 ? chips : Signals.plus(chips, radiansPerChip, integral(chips));
  }

  private static float[] integral(float[] chips) {
    double mean = Signals.mean(chips);
    float[] integral = new float[chips.length];
    double sum = 0;
    for (int n = 0; n < chips.length; n++) {
      integral[n] = (float) (sum + (chips[n] - mean) / 2);
      sum += chips[n] - mean;
    }
    return integral;
  }

  /**
   * Fits the corner, in radians a chip, together with a short response. It is 0 unless clear, and
   * negative for a signal that was restored too far.
   */
  static double estimate(
      float[] sent, float[] received, List<Span> spans, int firstLag, int lastLag) {
    float[] input = Signals.detrended(sent, REACH);
    FirRegression regression = new FirRegression(input, spans, firstLag, lastLag);
    UnaryOperator<float[]> unexplained =
        signal -> {
          float[] output = Signals.detrended(signal, REACH);
          return Signals.plus(output, -1, regression.against(output).all().apply(input));
        };
    float[] direct = unexplained.apply(received);
    float[] integrated = unexplained.apply(integral(received));
    // The received integral contains the noise, which would bias a plain regression. The sent one
    // has none, so it serves as the instrumental variable.
    float[] instrument = unexplained.apply(integral(sent));
    double leverage = Signals.centredDot(integrated, instrument, spans);
    double corner = -Signals.centredDot(direct, instrument, spans) / leverage;
    double variance =
        Signals.centredDot(direct, direct, spans) / spans.stream().mapToInt(Span::length).sum();
    double error =
        Math.sqrt(variance * Signals.centredDot(instrument, instrument, spans))
            / Math.abs(leverage);
    return Math.abs(corner) > STANDARD_ERRORS * error ? corner : 0;
  }
}
