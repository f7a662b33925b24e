package org.luxrig.rig;

import org.jspecify.annotations.Nullable;

/**
 * What a rig recorded during a burst.
 *
 * @param samples from 0 to 1 over the ADC's range
 * @param fault why the rig broke the burst off, and what to do about it; or null
 */
public record Capture(float[] samples, @Nullable String fault) {
  /** The part of the samples that lie at an end of the ADC's range. */
  public double clippedPart() {
    int clipped = 0;
    for (float sample : samples) {
      clipped += sample <= 0 || sample >= 1 ? 1 : 0;
    }
    return (double) clipped / Math.max(1, samples.length);
  }
}
