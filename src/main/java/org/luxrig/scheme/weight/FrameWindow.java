package org.luxrig.scheme.weight;

/**
 * One frame's samples, after all other known light has been subtracted.
 *
 * @param floor each sample's noise variance without the frame's own chips
 */
record FrameWindow(float[] samples, float[] floor, ExpectedSamples expected) {
  /** Twice the negative log-likelihood of one sample, up to a constant. */
  double cost(int sample, double mean, double variance) {
    if (sample >= samples.length) {
      return 0;
    }
    double total = floor[sample] + variance;
    return (samples[sample] - mean) * (samples[sample] - mean) / total + Math.log(total);
  }

  /** The distance of eq. 2.17 from a word, over the samples from {@code first} on. */
  double distance(long word, int first) {
    float[] moments = new float[2];
    double sum = 0;
    for (int sample = first; sample < samples.length; sample++) {
      expected.at(word, sample, moments);
      sum += cost(sample, moments[0], moments[1]);
    }
    return sum;
  }

  /**
   * For each chip, its strongest sample within the window, less half the response of a lone chip.
   */
  float[] strongest(int chips) {
    float[] scores = new float[chips];
    for (int chip = 0; chip < chips; chip++) {
      scores[chip] = samples[own(chip)] - expected.means[expected.peak] / 2;
    }
    return scores;
  }

  int own(int chip) {
    return Math.min(samples.length - 1, chip + expected.peak);
  }
}
