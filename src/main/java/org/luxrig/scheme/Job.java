package org.luxrig.scheme;

import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.Progress;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Workers;

/**
 * What any long computation is given: where its randomness comes from, its threads, its audience.
 */
public record Job(long seed, Workers workers, Progress progress) {
  /** The stream for the {@code index}th piece of one kind of work. */
  public UniformRandomProvider random(String purpose, long index) {
    return RandomStreams.of(seed, purpose, index);
  }

  /** The same job with streams of its own, for a part that must share no frame with another. */
  public Job branch(String purpose, long index) {
    return new Job(random(purpose, index).nextLong(), workers, progress);
  }
}
