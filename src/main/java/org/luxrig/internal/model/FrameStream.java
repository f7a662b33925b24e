package org.luxrig.internal.model;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;

/**
 * The positions of frames in a stream of chips, which is at an idle level everywhere else.
 *
 * @param length of the stream, in chips
 */
public record FrameStream(int length, int[] starts, int frameChips, double idleLevel) {
  /** So many frames a stride apart, with a margin at both ends. */
  public static FrameStream spaced(
      int frames, int frameChips, int stride, int margin, double idleLevel) {
    return new FrameStream(
        frames * stride + 2 * margin,
        IntStream.range(0, frames).map(frame -> margin + frame * stride).toArray(),
        frameChips,
        idleLevel);
  }

  /** The stream with whole frames of chips in their places. */
  public float[] with(float[] chips) {
    float[] stream = new float[length];
    Arrays.fill(stream, (float) idleLevel);
    for (int frame = 0; frame < starts.length; frame++) {
      System.arraycopy(chips, frame * frameChips, stream, starts[frame], frameChips);
    }
    return stream;
  }

  /** What a response gives for the idle chips alone. They go on beyond the stream's ends. */
  public float[] idleThrough(Fir response) {
    float[] gaps = Signals.scaled(with(new float[starts.length * frameChips]), 1, -idleLevel);
    return Signals.scaled(response.apply(gaps), 1, idleLevel * response.sum());
  }
}
