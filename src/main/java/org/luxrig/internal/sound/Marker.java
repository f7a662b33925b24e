package org.luxrig.internal.sound;

import java.util.Optional;
import java.util.Random;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Timing;

/** A pseudo-noise sequence that marks an instant of the output, so that the input can be timed. */
final class Marker {
  static final int CHIPS = 255;

  /** Any other signal correlates this well in about one place in a billion: 6 / √255. */
  static final double SIGNIFICANT = 0.38;

  private static final int PHASES = 4;

  private final float[] signs;
  private final double samplesPerChip;

  /**
   * Where a marker fits.
   *
   * @param start its first sample
   * @param correlation the correlation coefficient there, which is negative if it is inverted
   */
  record Match(double start, double correlation) {
    double strength() {
      return Math.abs(correlation);
    }
  }

  Marker(Random random, double samplesPerChip) {
    signs = Vectors.of(CHIPS, n -> random.nextBoolean() ? 1 : -1);
    this.samplesPerChip = samplesPerChip;
  }

  int length() {
    return PulseShape.length(CHIPS, samplesPerChip);
  }

  /** The marker's samples, which run from -1 to 1. */
  float[] waveform() {
    return PulseShape.of(signs, 0, samplesPerChip, length());
  }

  /**
   * Finds the best match in a recording, if it is better than chance.
   *
   * @param polarity 1 or -1 to accept only correlations of that sign, or 0 for either
   */
  Optional<Match> findIn(float[] recording, double polarity) {
    Sampler sampler = new Sampler(recording, samplesPerChip);
    int count = (int) (recording.length / samplesPerChip) - 1;
    Match best = null;
    double bestScore = SIGNIFICANT;
    for (int phase = 0; phase < PHASES && count > CHIPS; phase++) {
      Timing timing = new Timing(phase * samplesPerChip / PHASES, samplesPerChip);
      float[] chips = sampler.read(timing, count);
      // Differences suppress mains hum, and sharpen the response of a slow LED.
      float[] steps = Vectors.of(count - 1, n -> chips[n + 1] - chips[n]);
      for (int shift = 0; shift + CHIPS <= steps.length; shift++) {
        double correlation = correlation(steps, shift);
        double score = polarity == 0 ? Math.abs(correlation) : polarity * correlation;
        if (score > bestScore) {
          bestScore = score;
          best = new Match(timing.at(shift + 1), correlation);
        }
      }
    }
    return Optional.ofNullable(best);
  }

  private double correlation(float[] steps, int shift) {
    float product = 0;
    float energy = 0;
    for (int n = 0; n < CHIPS; n++) {
      float step = steps[shift + n];
      product += signs[n] * step;
      energy += step * step;
    }
    return energy > 0 ? product / Math.sqrt((double) energy * CHIPS) : 0;
  }
}
