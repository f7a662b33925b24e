package org.luxrig.rig;

/**
 * What a rig recorded during a burst.
 *
 * @param samples from 0 to 1 over the ADC's range, evenly spaced and with none missing
 * @param jitterSeconds for a rig timed in software, how far the readings behind them strayed from
 *     even spacing, as a root mean square; otherwise 0
 * @param achievedRateHz for such a rig, how many readings a second it took; otherwise 0
 */
public record Capture(float[] samples, double jitterSeconds, double achievedRateHz) {
  /** Samples that a hardware timer clocked. */
  public Capture(float[] samples) {
    this(samples, 0, 0);
  }

  /** The part of the samples that lie at an end of the ADC's range. */
  public double clippedPart() {
    int clipped = 0;
    for (float sample : samples) {
      clipped += sample <= 0 || sample >= 1 ? 1 : 0;
    }
    return (double) clipped / Math.max(1, samples.length);
  }
}
