package org.luxrig;

import java.util.SplittableRandom;

/** The noise of one of the {@link FrontEnds}, and its exact autocovariance. Time is in samples. */
final class FrontEndNoise {
  /**
   * Low-frequency noise is a sum of equal first-order processes, near 1/f between their corners.
   */
  private static final double[] CORRELATIONS = {0.995, 0.98, 0.92};

  /** The variance of each of those processes, over that of the white noise. */
  private static final double PROCESS_VARIANCE = 2.5;

  private static final double TONE_VARIANCE = Math.pow(10, 0.7);

  /** The tone's frequency swings about its mean as a sine. All three are in radians a sample. */
  private static final double TONE_FREQUENCY = 2 * Math.PI * 0.31 / FrontEnds.SAMPLES_PER_CHIP;

  private static final double TONE_DEVIATION = 0.02 * TONE_FREQUENCY;
  private static final double SWING_FREQUENCY = 2 * Math.PI / 30_011;

  private final boolean lowFrequency;
  private final boolean tone;
  private final double scale;
  private final SplittableRandom random;
  private final double[] processes = new double[CORRELATIONS.length];
  private final double tonePhase;
  private final double swingPhase;
  private long time;

  FrontEndNoise(boolean lowFrequency, boolean tone, double scale, SplittableRandom random) {
    this.lowFrequency = lowFrequency;
    this.tone = tone;
    this.scale = scale;
    this.random = random;
    for (int i = 0; i < processes.length; i++) {
      processes[i] = random.nextGaussian();
    }
    tonePhase = random.nextDouble(2 * Math.PI);
    swingPhase = random.nextDouble(2 * Math.PI);
  }

  /** Adds the next stretch of noise. */
  void addTo(double[] samples) {
    for (int n = 0; n < samples.length; n++, time++) {
      double noise = random.nextGaussian();
      for (int i = 0; lowFrequency && i < processes.length; i++) {
        double kept = CORRELATIONS[i];
        processes[i] = kept * processes[i] + Math.sqrt(1 - kept * kept) * random.nextGaussian();
        noise += Math.sqrt(PROCESS_VARIANCE) * processes[i];
      }
      if (tone) {
        double swing =
            TONE_DEVIATION / SWING_FREQUENCY * Math.sin(SWING_FREQUENCY * time + swingPhase);
        noise += Math.sqrt(2 * TONE_VARIANCE) * Math.cos(TONE_FREQUENCY * time + swing + tonePhase);
      }
      samples[n] += scale * noise;
    }
  }

  double autocovariance(int lag) {
    double sum = lag == 0 ? 1 : 0;
    for (int i = 0; lowFrequency && i < CORRELATIONS.length; i++) {
      sum += PROCESS_VARIANCE * Math.pow(CORRELATIONS[i], lag);
    }
    if (tone) {
      double spread = 2 * TONE_DEVIATION / SWING_FREQUENCY * Math.sin(SWING_FREQUENCY * lag / 2);
      sum += TONE_VARIANCE * Math.cos(TONE_FREQUENCY * lag) * besselJ0(spread);
    }
    return scale * scale * sum;
  }

  /** The mean of cos(x sin θ), for which equal steps in θ converge geometrically. */
  private static double besselJ0(double x) {
    int points = 64 + 2 * (int) Math.abs(x);
    double sum = 0;
    for (int i = 0; i < points; i++) {
      sum += Math.cos(x * Math.sin(2 * Math.PI * i / points));
    }
    return sum / points;
  }
}
