package org.luxrig.internal.detect;

import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.NoiseSource;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Signals;

/**
 * Adds more of a link's own noise to captured frames, so that they have errors to learn from.
 *
 * @param factor what the variance of their noise is to be multiplied by; 1 or more
 * @param meanLevel the mean drive of their chips
 */
public record ExtraNoise(LinkModel link, double factor, double meanLevel) {
  public Frames addTo(Frames frames, UniformRandomProvider random) {
    if (frames.fine().length == 0 || !Detectors.isLearned(link)) {
      return frames.withNoise((factor - 1) * link.channel().varianceAtLevel(meanLevel), random);
    }
    if (factor <= 1) {
      return frames;
    }
    float[] noise =
        new NoiseSource(LearnedLink.of(link.channel()).noisier(factor - 1).noise(), random)
            .next(frames.fine());
    return Frames.fromFine(Signals.plus(frames.fine(), 1, noise), frames.starts(), link);
  }
}
