package org.luxrig.scheme;

import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.luxrig.internal.model.FineEqualiser;
import org.luxrig.internal.model.FrameStream;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/**
 * The modified MMSE adapter, designed from the model of the link in use. With a learned model it
 * uses every sample of a chip, and allows for the measured noise spectrum.
 */
final class PerLinkMmseAdapter implements UnaryOperator<Frames> {
  private final LinkModel link;
  private final Fir trained;
  private final Supplier<UnaryOperator<Frames>> plain;
  private final FineEqualiser equaliser;

  /**
   * Designs the filter.
   *
   * @param chips whole frames that are typical of the scheme
   * @param plain gives the filter for frames that have no fine samples
   */
  PerLinkMmseAdapter(
      LinkModel link, Fir trained, float[] chips, Supplier<UnaryOperator<Frames>> plain) {
    this.link = link;
    this.trained = trained;
    this.plain = plain;
    Frames frames = link.transmit(chips, RandomStreams.of(0, "adapter noise", 0));
    equaliser =
        FineEqualiser.shaping(
            LearnedLink.of(link.channel()),
            frames.fine(),
            stream(frames).with(chips),
            link.framing().idleLevel(),
            trained);
  }

  /** How many frames are simulated to design the filter. */
  static int designFrames(LinkModel link) {
    return 1 + FineEqualiser.DESIGN_CHIPS / link.framing().stride();
  }

  private FrameStream stream(Frames frames) {
    return new FrameStream(
        frames.samples().length,
        frames.starts(),
        link.framing().frameChips(),
        link.framing().idleLevel());
  }

  @Override
  public Frames apply(Frames frames) {
    if (frames.fine().length == 0) {
      return plain.get().apply(frames);
    }
    float[] samples = equaliser.apply(frames.fine());
    return frames.withSamples(
        link.framing().backToBack()
            ? samples
            : Signals.plus(samples, -1, stream(frames).idleThrough(trained)));
  }
}
