package org.luxrig.scheme;

import java.util.Arrays;
import org.luxrig.signal.Span;

/** Training frames: the received samples, with the bits that were sent. */
public record KnownFrames(byte[] bits, Frames frames) {
  public KnownFrames withFrames(Frames others) {
    return new KnownFrames(bits, others);
  }

  /** A consecutive range of these frames. */
  public KnownFrames part(Span run) {
    int frameBits = bits.length / frames.count();
    int[] starts = Arrays.copyOfRange(frames.starts(), run.from(), run.to());
    return new KnownFrames(
        Arrays.copyOfRange(bits, run.from() * frameBits, run.to() * frameBits),
        new Frames(
            frames.samples(),
            starts,
            frames.framing(),
            frames.fine(),
            frames.reliability(),
            frames.unsteady()));
  }
}
