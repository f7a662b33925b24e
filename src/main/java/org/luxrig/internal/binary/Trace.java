package org.luxrig.internal.binary;

import org.jspecify.annotations.Nullable;

/**
 * One channel of a binary file.
 *
 * @param rateHz the rate that the file states, if it does
 * @param unit that of the values, if the file states it
 */
public record Trace(String name, double[] values, @Nullable Double rateHz, @Nullable String unit) {
  /** Turns codes into values, in place. */
  static double[] scale(double[] codes, double zero, double gain, double offset) {
    for (int n = 0; n < codes.length; n++) {
      codes[n] = (codes[n] - zero) * gain + offset;
    }
    return codes;
  }
}
