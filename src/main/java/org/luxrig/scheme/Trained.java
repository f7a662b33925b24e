package org.luxrig.scheme;

import org.jspecify.annotations.Nullable;

/**
 * The result of training.
 *
 * @param frames how many frames gradient descent ran on, simulated ones too
 * @param descentSeconds how long that took
 * @param ebN0Db the Eb/N0 of those frames
 * @param start what the descent started from, if that is worth comparing with the result
 * @param keptFrames how many of the frames the result has learned from; 0 if it is the start
 */
public record Trained(
    LearnedScheme scheme,
    long frames,
    double descentSeconds,
    double ebN0Db,
    @Nullable LearnedScheme start,
    long keptFrames) {
  /** A result that has learned from every frame. */
  public Trained(LearnedScheme scheme, long frames, double descentSeconds, double ebN0Db) {
    this(scheme, frames, descentSeconds, ebN0Db, null, frames);
  }
}
