package org.luxrig.internal.gaps;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.luxrig.internal.model.Phases;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * Where one block of known chips was found in a capture.
 *
 * @param delay how many chips later than a reference timing
 * @param variance of that delay
 * @param correlation the coefficient between the samples there and the expected ones
 */
record PilotPosition(Span chips, double delay, double variance, double correlation) {
  private static final double TRIAL_STEP = 0.25;
  private static final int NEWTON_STEPS = 3;

  /** A correlation with less than this log-likelihood ratio against noise may be chance. */
  private static final double LEAST_EVIDENCE = 9;

  /**
   * Finds a block within a chip of a rough delay.
   *
   * @param polarity -1 if more light gives a lower reading, otherwise 1
   */
  static PilotPosition near(
      Sampler capture, Timing reference, double rough, float[] all, Span chips, double polarity) {
    float[] expected = Arrays.copyOfRange(all, chips.from(), chips.to());
    Span whole = new Span(0, expected.length);
    DoubleFunction<float[]> read =
        delay -> capture.read(reference.later(chips.from() + delay), expected.length);
    double delay = rough;
    double highest = Double.NEGATIVE_INFINITY;
    for (int trial = -4; trial <= 4; trial++) {
      double score =
          polarity * Signals.centredDot(read.apply(rough + trial * TRIAL_STEP), expected, whole);
      if (score > highest) {
        highest = score;
        delay = rough + trial * TRIAL_STEP;
      }
    }
    float[] slope = Phases.derivative(expected, 1);
    double energy = Signals.centredDot(expected, expected, whole);
    double variance = Double.POSITIVE_INFINITY;
    double correlation = 0;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      float[] samples = read.apply(delay);
      double gain = Signals.centredDot(samples, expected, whole) / energy;
      float[] residual = Signals.plus(samples, -gain, expected);
      float[] change =
          Signals.plus(read.apply(delay + TRIAL_STEP), -1, read.apply(delay - TRIAL_STEP));
      double rate = Signals.centredDot(change, slope, whole) / (2 * TRIAL_STEP);
      if (!(polarity * rate > 0 && polarity * gain > 0)) {
        return new PilotPosition(chips, rough, Double.POSITIVE_INFINITY, 0);
      }
      double noise = Signals.centredDot(residual, residual, whole) / expected.length;
      double miss = Signals.centredDot(residual, slope, whole) / rate;
      delay -= Math.max(-TRIAL_STEP, Math.min(TRIAL_STEP, miss));
      variance = noise * Signals.centredDot(slope, slope, whole) / (rate * rate);
      correlation =
          polarity * gain * Math.sqrt(energy / Signals.centredDot(samples, samples, whole));
    }
    return new PilotPosition(chips, delay, variance, correlation);
  }

  /** The log-likelihood ratio against noise, of a correlation over so many independent samples. */
  static double evidence(double correlation, double samples) {
    return correlation > 0
        ? -samples / 2 * Math.log1p(-Math.min(0.99, correlation * correlation))
        : 0;
  }

  boolean isFound() {
    return evidence(correlation, chips.length()) > LEAST_EVIDENCE;
  }
}
