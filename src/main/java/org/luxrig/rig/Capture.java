package org.luxrig.rig;

import org.luxrig.signal.Signals;

/**
 * What a rig recorded during a burst.
 *
 * @param samples from 0 to 1 over the ADC's range, evenly spaced and with none missing
 * @param jitterSeconds for a rig timed in software, how far the readings behind them strayed from
 *     even spacing, as a root mean square; otherwise 0
 * @param achievedRateHz for such a rig, how many readings a second it took; otherwise 0
 * @param zeroVolts for a rig that measures volts, the voltage at the bottom of the ADC's range
 * @param spanVolts for such a rig, the width of that range, which may differ between bursts;
 *     otherwise 0
 */
public record Capture(
    float[] samples,
    double jitterSeconds,
    double achievedRateHz,
    double zeroVolts,
    double spanVolts) {
  /** Samples from an ADC whose range is fixed, and not known in volts. */
  public Capture(float[] samples, double jitterSeconds, double achievedRateHz) {
    this(samples, jitterSeconds, achievedRateHz, 0, 0);
  }

  /** Samples that a hardware timer clocked. */
  public Capture(float[] samples) {
    this(samples, 0, 0);
  }

  /** Whether the rig measures volts. */
  public boolean isInVolts() {
    return spanVolts > 0;
  }

  /** The samples on one scale for all bursts: in volts if those are known, or else as they are. */
  public float[] readings() {
    return isInVolts() ? Signals.scaled(samples, spanVolts, zeroVolts) : samples;
  }

  /** The part of the samples that lie at either end of the ADC's range. */
  public double clippedPart() {
    return partAt(0) + partAt(1);
  }

  /** The part of the samples that lie at one end, 0 or 1, of the ADC's range. */
  public double partAt(int end) {
    int clipped = 0;
    for (float sample : samples) {
      clipped += (end == 0 ? sample <= 0 : sample >= 1) ? 1 : 0;
    }
    return (double) clipped / Math.max(1, samples.length);
  }
}
