package org.luxrig.internal.detect;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.LinkSpectrum;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MaximumLikelihood;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.SequenceDetector;

/**
 * Chooses each kind of detector for a link: on its learned model if it has one, or else on taps.
 */
public final class Detectors {
  /** A sequence detector is worth its time where a linear equaliser loses this much to it. */
  private static final double LEAST_GAIN_DB = 0.25;

  private Detectors() {}

  /** Whether a link's calibration has learned more than a curve, taps and white noise. */
  public static boolean isLearned(LinkModel link) {
    return LearnedLink.in(link.channel()).isPresent();
  }

  /** Whether a sequence detector does clearly better on a link than a linear equaliser. */
  public static boolean needsSequenceDetector(LinkModel link) {
    if (isLearned(link)) {
      return true;
    }
    LinkSpectrum spectrum = new LinkSpectrum(LearnedLink.of(link.channel()));
    return spectrum.feedbackSnrDb() > spectrum.linearSnrDb() + LEAST_GAIN_DB;
  }

  /**
   * Builds a receiver for a link. Frames that a program has made itself may lack the fine samples
   * that a learned model needs, and those go to a receiver for the link's taps.
   */
  public static Receiver forAnyFrames(LinkModel link, Function<LinkModel, Receiver> build) {
    Receiver receiver = build.apply(link);
    LinkModel plain = new LinkModel(link.channel().withLearned(null), link.framing());
    AtomicReference<@Nullable Receiver> onTaps =
        new AtomicReference<>(link.channel().learned() == null ? receiver : null);
    return frames ->
        frames.fine().length > 0
            ? receiver.decode(frames)
            : Objects.requireNonNull(
                    onTaps.updateAndGet(built -> built == null ? build.apply(plain) : built))
                .decode(frames);
  }

  /** The receiver that picks the likeliest of all codewords. */
  public static Receiver maximumLikelihood(Codebook codebook, int bits, LinkModel link) {
    return isLearned(link)
        ? new CodewordDetector(codebook, bits, link)
        : MaximumLikelihood.of(codebook, bits, link);
  }

  /** A detector of on and off chips, with the contract of {@link SequenceDetector#detect}. */
  public static Function<Frames, UnaryOperator<float[]>> onOff(LinkModel link) {
    if (!isLearned(link)) {
      return new SequenceDetector(link)::detect;
    }
    LevelDetector detector = new LevelDetector(link, new float[] {0, 1});
    return frames -> {
      UnaryOperator<float[]> costs = detector.detect(frames);
      return odds -> {
        float[] priors = new float[2 * odds.length];
        for (int n = 0; n < odds.length; n++) {
          priors[2 * n] = Math.max(0, odds[n]);
          priors[2 * n + 1] = Math.max(0, -odds[n]);
        }
        float[] found = costs.apply(priors);
        float[] result = new float[odds.length];
        for (int n = 0; n < odds.length; n++) {
          result[n] = found[2 * n] - found[2 * n + 1];
        }
        return result;
      };
    };
  }
}
