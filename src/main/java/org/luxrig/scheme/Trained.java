package org.luxrig.scheme;

import org.jspecify.annotations.Nullable;

/**
 * The result of training.
 *
 * @param frames how many frames gradient descent ran on, including simulated ones
 * @param descentSeconds how long that took
 * @param ebN0Db the Eb/N0 of those frames
 * @param start the scheme that the descent started from, if it is worth comparing with the result
 * @param keptFrames how many of the frames the result was trained on; 0 if the start was kept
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
