package org.luxrig.scheme.weight;

/**
 * One frame's samples, without the light of anything else that is known.
 *
 * @param floor the variance of each without the frame's own chips
 */
record Window(float[] samples, float[] floor, Arrival arrival) {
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
      arrival.at(word, sample, moments);
      sum += cost(sample, moments[0], moments[1]);
    }
    return sum;
  }

  /** The sample in which each chip is strongest, or the last there is, less half a lone chip. */
  float[] strongest(int chips) {
    float[] scores = new float[chips];
    for (int chip = 0; chip < chips; chip++) {
      scores[chip] = samples[own(chip)] - arrival.means[arrival.peak] / 2;
    }
    return scores;
  }

  int own(int chip) {
    return Math.min(samples.length - 1, chip + arrival.peak);
  }
}
