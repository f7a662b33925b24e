package org.luxrig.scheme.weight;

import java.util.Arrays;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.luxrig.channel.Channel;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Signals;

/**
 * Gives each frame's window to a decoder. Where guards are shorter than the channel, a window ends
 * where the next frame begins, and each decided word is taken out of the frames after it.
 */
record FrameReader(LinkModel link, ExpectedSamples expected) {
  long[] decode(Frames frames, ToLongFunction<FrameWindow> decoder) {
    Framing framing = link.linear().framing();
    Channel channel = link.channel();
    float[] idle = new float[frames.samples().length];
    Arrays.fill(idle, (float) framing.idleLevel());
    IntStream.of(frames.starts())
        .forEach(start -> Arrays.fill(idle, start, start + framing.frameChips(), 0));
    float[] samples =
        Signals.plus(
            frames.samples(), framing.backToBack() ? -1 : 0, channel.response().apply(idle));
    float[] floor = channel.shotResponse().apply(idle);
    for (int n = 0; n < floor.length; n++) {
      floor[n] = (float) (channel.darkVariance() + Math.max(0, floor[n]));
    }
    int length = Math.min(link.litWindow().to() - expected.firstLag, framing.stride());
    boolean crowded = framing.guardChips() < channel.response().memory();
    long[] words = new long[frames.count()];
    float[] moments = new float[2];
    for (int frame = 0; frame < words.length; frame++) {
      int first = Math.max(0, frames.starts()[frame] + expected.firstLag);
      int end = Math.min(samples.length, first + length);
      words[frame] =
          decoder.applyAsLong(
              new FrameWindow(
                  Arrays.copyOfRange(samples, first, end),
                  Arrays.copyOfRange(floor, first, end),
                  expected));
      for (int i = length;
          crowded && i < expected.means.length && first + i < samples.length;
          i++) {
        expected.at(words[frame], i, moments);
        samples[first + i] -= moments[0];
        floor[first + i] += moments[1];
      }
    }
    return words;
  }
}
