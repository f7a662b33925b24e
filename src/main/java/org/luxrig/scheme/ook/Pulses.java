package org.luxrig.scheme.ook;

import java.util.Arrays;
import org.luxrig.scheme.SequenceDetector;

/**
 * Maps a line code's chips to the chips that the LED plays. Each LED chip copies one code chip,
 * inverts one, or is fixed. That covers compensation chips for dimming, and variable pulse position
 * modulation.
 *
 * @param sources for each LED chip, the index of its code chip, or -1 if it is fixed
 * @param inverted for each LED chip, whether it inverts its code chip; for a fixed chip, whether it
 *     is on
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
   * Sums the log-likelihood ratios of the LED chips, from {@code first} on, into those of {@code
   * count} code chips.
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
   * Sets each LED chip's prior to the extrinsic information about it.
   *
   * @param totals the total log-likelihood ratios of the code chips
   * @param own what each LED chip contributed to those totals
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
