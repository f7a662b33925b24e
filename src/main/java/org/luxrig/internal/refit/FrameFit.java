package org.luxrig.internal.refit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.luxrig.calibration.AlignedPair;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.ChannelFit;
import org.luxrig.calibration.Fit;
import org.luxrig.channel.Channel;
import org.luxrig.internal.detect.ModelledLink;
import org.luxrig.internal.fit.ModelSelection;
import org.luxrig.internal.fit.SampledPair;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Span;

/** Fits a link model to known frames, keeping the scale of their samples. */
public final class FrameFit {
  private final Scheme scheme;
  private final Framing framing;
  private final List<KnownFrames> bursts;

  /** The spans of the joined bursts in which every chip that affects a sample is known. */
  private final List<Span> valid = new ArrayList<>();

  public FrameFit(Scheme scheme, List<KnownFrames> bursts) {
    this.scheme = scheme;
    this.bursts = bursts;
    framing = bursts.get(0).frames().framing();
    int first = 0;
    for (KnownFrames burst : bursts) {
      int[] starts = burst.frames().starts();
      // The last frame's samples may hold light of a held-out frame, whose chips are not known
      // here.
      if (starts.length > 1) {
        valid.add(new Span(first + starts[0], first + starts[starts.length - 1]));
      }
      first += burst.frames().samples().length;
    }
  }

  private float[] drive(double idleLevel) {
    return Vectors.join(
        bursts,
        burst -> ModelledLink.stream(burst.frames(), idleLevel).with(scheme.encode(burst.bits())));
  }

  /** The link, with a learned model if the frames are oversampled and that model fits better. */
  public LinkModel link() {
    Channel plain = plain(true).channel();
    float[] fine = Vectors.join(bursts, burst -> burst.frames().fine());
    Optional<ModelSelection.Result> learned =
        fine.length == 0
            ? Optional.empty()
            : ModelSelection.select(
                new SampledPair(drive(framing.idleLevel()), fine, valid),
                plain.curve().normalised(),
                plain.response());
    return new LinkModel(
        plain.withLearned(learned.map(ModelSelection.Result::link).orElse(null)), framing);
  }

  /** Taps and white noise, behind the LED's curve if {@code fitCurve} is set. */
  public LinkModel plain(boolean fitCurve) {
    float[] sent = drive(framing.apparentIdleLevel());
    float[] samples = Vectors.join(bursts, burst -> burst.frames().samples());
    AlignedPair pair =
        new AlignedPair(sent, samples, valid, 16, Math.max(48, framing.guardChips()));
    double meanSquare = ChipStatistics.of(scheme).meanSquare();
    ChannelFit fit = new ChannelFit(pair, 0, fitCurve);
    Calibration fitted =
        fit.toCalibration("training frames", null, meanSquare, Fit.Acquired.ALIGNED, List.of());
    // The samples keep their scale, so the response must keep it too.
    Channel unit = fitted.channel();
    double toSamples =
        Math.sqrt(fitted.response().energy())
            * (fitted.measured().txHigh() - fitted.measured().txLow());
    double dark = unit.darkVariance() * toSamples * toSamples;
    double shot = unit.shotVariance() * toSamples;
    return new LinkModel(new Channel(fitted.response(), dark, shot, fitted.curve()), framing);
  }
}
