package org.luxrig.internal.virtual;

/** Evenly spaced samples. Sample n is the mean from n to n + 1 periods after the start. */
public record SampleTimes(double startSeconds, double periodSeconds, int count) {
  public double spanSeconds() {
    return periodSeconds * count;
  }

  /** The same span in another number of samples. */
  public SampleTimes withCount(int samples) {
    return samples == count
        ? this
        : new SampleTimes(startSeconds, spanSeconds() / samples, samples);
  }
}
