package org.luxrig.scheme.vlcnet;

import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.scheme.Codebook;
import org.luxrig.signal.Workers;

/**
 * Maps a word to a point in signal space, where the distance between two points sets how often a
 * receiver confuses their words.
 */
interface SignalSpace {
  /** The space of a channel, for words like those of {@code sample}. */
  static SignalSpace of(VlcNetSpec size, ChannelFamily family, Codebook sample) {
    return Optional.ofNullable(family.measured())
        .flatMap(LearnedLink::in)
        .<SignalSpace>map(link -> new LearnedSpace(link, sample))
        .orElseGet(() -> new LinearSpace(size, family, sample));
  }

  float[] point(float[] word);

  /** Converts a gradient at a word's point to the gradient at its levels. */
  float[] pullBack(float[] word, float[] atPoint);

  /** The squared change of one level that moves a point by a squared distance of 1, typically. */
  double levelsPerDistance();

  default float[][] points(float[][] words, Workers workers) {
    float[][] points = new float[words.length][];
    eachWord(words.length, workers, i -> points[i] = point(words[i]));
    return points;
  }

  /** Runs a task for each of so many words, shared among threads in blocks. */
  static void eachWord(int count, Workers workers, IntConsumer task) {
    int block = 256;
    workers.forEach(
        (count + block - 1) / block,
        i -> IntStream.range(i * block, Math.min(count, (i + 1) * block)).forEach(task));
  }
}
