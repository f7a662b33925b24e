package org.luxrig.internal.model;

import java.util.List;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Timing;

/** Polyphase conversion: between an oversampled stream and one stream for each sample of a chip. */
public final class Phases {
  private Phases() {}

  /** Element {@code s} of the result has sample {@code s} of every chip. */
  public static float[][] split(float[] samples, int samplesPerChip) {
    float[][] phases = new float[samplesPerChip][samples.length / samplesPerChip];
    for (int s = 0; s < samplesPerChip; s++) {
      float[] phase = phases[s];
      for (int n = 0; n < phase.length; n++) {
        phase[n] = samples[n * samplesPerChip + s];
      }
    }
    return phases;
  }

  /** Undoes {@link #split}. */
  public static float[] join(float[][] phases) {
    float[] samples = new float[phases.length * phases[0].length];
    for (int s = 0; s < phases.length; s++) {
      float[] phase = phases[s];
      for (int n = 0; n < phase.length; n++) {
        samples[n * phases.length + s] = phase[n];
      }
    }
    return samples;
  }

  /**
   * The gradient at a stream that gives each phase through a filter, from the gradients at those.
   */
  static float[] pullBack(List<Fir> filters, float[][] atPhases) {
    float[] sum = new float[atPhases[0].length];
    for (int s = 0; s < atPhases.length; s++) {
      sum = Signals.plus(sum, 1, filters.get(s).mirrored().apply(atPhases[s]));
    }
    return sum;
  }

  /** The timing of the samples within chips that have some timing. */
  public static Timing finer(Timing chips, int samplesPerChip) {
    return new Timing(chips.start(), chips.step() / samplesPerChip);
  }

  /** The mean of each chip's samples. */
  public static float[] average(float[] samples, int samplesPerChip) {
    float[] means = new float[samples.length / samplesPerChip];
    for (int n = 0; n < means.length; n++) {
      float sum = 0;
      for (int s = 0; s < samplesPerChip; s++) {
        sum += samples[n * samplesPerChip + s];
      }
      means[n] = sum / samplesPerChip;
    }
    return means;
  }

  /** A slow signal, with one value a chip, interpolated linearly to every sample. */
  public static float[] interpolate(float[] chips, int samplesPerChip) {
    float[] samples = new float[chips.length * samplesPerChip];
    for (int n = 0; n < chips.length; n++) {
      float slope = (chips[Math.min(chips.length - 1, n + 1)] - chips[Math.max(0, n - 1)]) / 2;
      for (int s = 0; s < samplesPerChip; s++) {
        samples[n * samplesPerChip + s] = chips[n] + slope * ((s + 0.5f) / samplesPerChip - 0.5f);
      }
    }
    return samples;
  }

  /** The derivative of a stream, for each chip of time. */
  public static float[] derivative(float[] samples, int samplesPerChip) {
    float[] slopes = new float[samples.length];
    for (int n = 1; n < samples.length - 1; n++) {
      slopes[n] = (samples[n + 1] - samples[n - 1]) * samplesPerChip / 2;
    }
    return slopes;
  }
}
