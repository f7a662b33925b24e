package org.luxrig.scheme.ook;

import java.util.Arrays;
import org.luxrig.scheme.SequenceDetector;

/**
 * How a line code's chips become the LED's. Each of the LED's follows one of them, or its inverse,
 * or is fixed. That covers compensation chips and variable pulse position modulation.
 *
 * @param sources for each of the LED's chips, the one that it follows, or -1
 * @param inverted for each, whether it is on where that one is off; if it is fixed, whether it is
 *     on
 */
record Pulses(int[] sources, boolean[] inverted) {
  /** Spreads {@code extra} chips, all on or all off, evenly among the others. */
  static Pulses compensated(int chips, int extra, boolean on) {
    int[] sources = new int[chips + extra];
    boolean[] inverted = new boolean[sources.length];
    Arrays.fill(sources, -1);
    Arrays.fill(inverted, on);
    for (int chip = 0; chip < chips; chip++) {
      int place = (int) ((long) chip * sources.length / chips);
      sources[place] = chip;
      inverted[place] = false;
    }
    return new Pulses(sources, inverted);
  }

  /** Each chip becomes a slot with one pulse: at its start for a 0, and at its end for a 1. */
  static Pulses positioned(int chips, int slot, int width) {
    int[] sources = new int[chips * slot];
    boolean[] inverted = new boolean[sources.length];
    for (int i = 0; i < sources.length; i++) {
      inverted[i] = i % slot < width;
      sources[i] = inverted[i] == (i % slot >= slot - width) ? -1 : i / slot;
    }
    return new Pulses(sources, inverted);
  }

  int length() {
    return sources.length;
  }

  void shape(float[] chips, float[] out, int first) {
    for (int i = 0; i < sources.length; i++) {
      float level = sources[i] < 0 ? 0 : chips[sources[i]];
      out[first + i] = inverted[i] ? 1 - level : level;
    }
  }

  /**
   * Sums the odds of the LED's chips, from {@code first} on, into those of {@code count} others.
   */
  float[] gather(float[] odds, int first, int count) {
    float[] sums = new float[count];
    for (int i = 0; i < sources.length; i++) {
      if (sources[i] >= 0) {
        sums[sources[i]] += inverted[i] ? -odds[first + i] : odds[first + i];
      }
    }
    return sums;
  }

  /**
   * Sets what all else says of each of the LED's chips.
   *
   * @param totals all that is known of the line code's chips
   * @param own the share of that which each of the LED's chips gave
   */
  void scatter(float[] totals, float[] own, float[] priors, int first) {
    for (int i = 0; i < sources.length; i++) {
      float sign = inverted[i] ? -1 : 1;
      priors[first + i] =
          sources[i] < 0
              ? -sign * SequenceDetector.CERTAIN
              : sign * totals[sources[i]] - own[first + i];
    }
  }
}
