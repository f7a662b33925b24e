package org.luxrig.scheme;

import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.Progress;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Workers;

/** The context of a long computation: its seed, thread pool and progress listener. */
public record Job(long seed, Workers workers, Progress progress) {
  /** The random stream for the {@code index}th piece of one kind of work. */
  public UniformRandomProvider random(String purpose, long index) {
    return RandomStreams.of(seed, purpose, index);
  }

  /**
   * The same job with independent random streams, for work that must share no frame with other
   * work.
   */
  public Job branch(String purpose, long index) {
    return new Job(random(purpose, index).nextLong(), workers, progress);
  }
}
