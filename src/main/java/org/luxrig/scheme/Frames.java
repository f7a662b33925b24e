package org.luxrig.scheme;

import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.model.FrameStream;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.Phases;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Received frames: one sample a chip, scaled as if drive levels from 0 to 1 had passed through taps
 * of unit energy. A receiver may read on either side of a frame.
 *
 * @param starts where in {@code samples} each frame begins
 * @param fine the same stretch at the rate of the channel's learned model, with the light of the
 *     idle chips still in it; or none, if the channel has no such model
 * @param reliability for each chip that was sent, the part of its usual power that arrived: 0 if it
 *     is erased, as by a blocked beam. Empty if all chips arrived as usual
 * @param unsteady present if the link changed during these frames, or since it was calibrated
 */
public record Frames(
    float[] samples,
    int[] starts,
    Framing framing,
    float[] fine,
    float[] reliability,
    @Nullable Unsteady unsteady) {
  /**
   * A burst as it arrived, from which a receiver can track the link.
   *
   * @param samples at the rate of the channel's model, with the pilots and the idle light in them
   * @param drive the chips of the burst, with the idle level in place of the frames
   * @param pilots the samples, in chips, that depend on no frame
   */
  public record Unsteady(float[] samples, float[] drive, List<Span> pilots) {}

  /** Frames from a link that did not change. */
  public Frames(float[] samples, int[] starts, Framing framing, float[] fine) {
    this(samples, starts, framing, fine, new float[0], null);
  }

  /** Frames with one sample for each chip, and no oversampled copy. */
  public Frames(float[] samples, int[] starts, Framing framing) {
    this(samples, starts, framing, new float[0]);
  }

  /** Builds frames from samples at the rate of a link's learned model. */
  public static Frames fromFine(float[] fine, int[] starts, LinkModel link) {
    Framing framing = link.framing();
    LearnedLink learned = LearnedLink.of(link.channel());
    float[] samples = Phases.average(fine, learned.samplesPerChip());
    if (framing.idleLevel() != framing.apparentIdleLevel()) {
      double idle = link.channel().curve().at(framing.idleLevel());
      samples =
          Signals.plus(
              samples,
              -1,
              new FrameStream(samples.length, starts, framing.frameChips(), idle)
                  .idleThrough(link.channel().response()));
    }
    return new Frames(samples, starts, framing, fine);
  }

  public int count() {
    return starts.length;
  }

  /** The samples of each frame, over a span that is counted from the frame's start. */
  public float[][] windows(Span window) {
    float[][] windows = new float[starts.length][window.length()];
    for (int frame = 0; frame < starts.length; frame++) {
      int first = starts[frame] + window.from();
      int from = Math.max(0, first);
      int to = Math.min(samples.length, first + window.length());
      System.arraycopy(samples, from, windows[frame], from - first, to - from);
    }
    return windows;
  }

  /** These frames with other samples, and without the oversampled copy. */
  public Frames withSamples(float[] others) {
    return new Frames(others, starts, framing, new float[0], reliability, null);
  }

  /** Weighs log-likelihood ratios, one for each chip of a frame, by the chips' reliability. */
  public void weigh(int frame, float[] odds, int first) {
    for (int i = 0; reliability.length > 0 && i < framing.frameChips(); i++) {
      odds[first + i] *= reliability[starts[frame] + i];
    }
  }

  /** The same frames with more Gaussian noise. */
  public Frames withNoise(double variance, UniformRandomProvider random) {
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    double deviation = Math.sqrt(variance);
    float[] noisy = new float[samples.length];
    for (int n = 0; n < noisy.length; n++) {
      noisy[n] = (float) (samples[n] + deviation * gaussian.sample());
    }
    return withSamples(noisy);
  }
}
