package org.luxrig.internal.detect;

import org.luxrig.internal.model.FrameStream;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Signals;

/**
 * Gives detectors one view of a link, with or without a learned model. On a plain model the idle
 * light has already been subtracted, so detectors treat guard chips as 0.
 */
public record ModelledLink(LearnedLink model, Framing framing, double idleLevel, boolean fine) {
  public static ModelledLink of(LinkModel link) {
    boolean fine = Detectors.isLearned(link);
    Framing framing = link.framing();
    return new ModelledLink(
        LearnedLink.of(link.channel()),
        framing,
        fine ? framing.idleLevel() : framing.apparentIdleLevel(),
        fine);
  }

  /** The samples of some frames, at the model's rate. */
  public float[] samples(Frames frames) {
    return fine ? frames.fine() : frames.samples();
  }

  /** Where some frames lie among their samples. */
  public FrameStream stream(Frames frames) {
    return stream(frames, idleLevel);
  }

  /** The same, with the chips between them at any level. */
  public static FrameStream stream(Frames frames, double idleLevel) {
    return new FrameStream(
        frames.samples().length, frames.starts(), frames.framing().frameChips(), idleLevel);
  }

  /** The samples of some frames, less what the model gives for some chips in their places. */
  public float[] residual(Frames frames, float[] chips) {
    return Signals.plus(samples(frames), -1, model.expect(stream(frames).with(chips)));
  }
}
