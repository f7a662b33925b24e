package org.luxrig.internal.sound;

/**
 * Turns chips into samples, at any ratio of the rates. The rectangular chips are smoothed by a Hann
 * window four samples long. Its first null is at half the sample rate, so little is left for the
 * converters to alias. It is never negative, so no sample overshoots the levels.
 */
final class PulseShape {
  private static final int REACH_SAMPLES = 2;

  private PulseShape() {}

  /**
   * Shapes levels about the one that silence stands for. A sound card passes no DC, so this spares
   * its high-passes a step at each end of a burst.
   *
   * @param length how many samples to return; those after the last chip are silent
   */
  static float[] of(float[] levels, double idleLevel, double samplesPerChip, int length) {
    float[] samples = new float[length];
    for (int chip = 0; chip < levels.length; chip++) {
      double from = REACH_SAMPLES + chip * samplesPerChip;
      double to = from + samplesPerChip;
      for (int n = (int) from - REACH_SAMPLES; n < Math.min(length, to + REACH_SAMPLES); n++) {
        samples[n] +=
            (float) ((levels[chip] - idleLevel) * (edge(n + 0.5 - from) - edge(n + 0.5 - to)));
      }
    }
    return samples;
  }

  /** How many samples hold all of so many chips, with their edges. */
  static int length(int chips, double samplesPerChip) {
    return (int) Math.ceil(chips * samplesPerChip) + 2 * REACH_SAMPLES;
  }

  /** The window's integral, which rises from 0 to 1. */
  private static double edge(double samples) {
    double x = samples / REACH_SAMPLES;
    return x <= -1 ? 0 : x >= 1 ? 1 : (1 + x + Math.sin(Math.PI * x) / Math.PI) / 2;
  }
}
