package org.luxrig.scheme;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The result of training.
 *
 * @param frames how many frames gradient descent ran on, including simulated ones
 * @param descentSeconds how long that took
 * @param ebN0Db the Eb/N0 of those frames
 * @param start the scheme that the descent started from, if it is worth comparing with the result
 * @param keptFrames how many of the frames the result was trained on; 0 if the start was kept
 * @param provenance how each part of the result was made, in order; empty if that is not known
 */
public record Trained(
    LearnedScheme scheme,
    long frames,
    double descentSeconds,
    double ebN0Db,
    @Nullable LearnedScheme start,
    long keptFrames,
    List<Provenance> provenance) {
  /** A result that does not say how it was made. */
  public Trained(
      LearnedScheme scheme,
      long frames,
      double descentSeconds,
      double ebN0Db,
      @Nullable LearnedScheme start,
      long keptFrames) {
    this(scheme, frames, descentSeconds, ebN0Db, start, keptFrames, List.of());
  }

  /** A result that has learned from every frame. */
  public Trained(LearnedScheme scheme, long frames, double descentSeconds, double ebN0Db) {
    this(scheme, frames, descentSeconds, ebN0Db, null, frames);
  }

  /** The same result, saying how it was made. Descent that was not kept is left out. */
  public Trained madeBy(Provenance... steps) {
    List<Provenance> kept =
        Stream.of(steps)
            .filter(step -> step.method() != Provenance.Method.DESCENT || step.frames() > 0)
            .toList();
    return new Trained(scheme, frames, descentSeconds, ebN0Db, start, keptFrames, kept);
  }
}
