package org.luxrig.adapt;

import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.luxrig.calibration.AlignedPair;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.ChannelFit;
import org.luxrig.calibration.Fit;
import org.luxrig.channel.Channel;
import org.luxrig.internal.detect.ModelledLink;
import org.luxrig.internal.fit.ModelLadder;
import org.luxrig.internal.fit.SampledPair;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Span;

/** Fits a link to known frames, on the scale of their samples. */
final class FrameFit {
  private final Scheme scheme;
  private final Framing framing;
  private final List<KnownFrames> bursts;

  /** The chips of all bursts, one after the other, at which every frame around is known. */
  private final List<Span> valid = new ArrayList<>();

  FrameFit(Scheme scheme, List<KnownFrames> bursts) {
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

  private float[] joined(Function<KnownFrames, float[]> part) {
    List<float[]> parts = bursts.stream().map(part).toList();
    FloatBuffer all = FloatBuffer.allocate(parts.stream().mapToInt(one -> one.length).sum());
    parts.forEach(all::put);
    return all.array();
  }

  private float[] drive(double idleLevel) {
    return joined(
        burst -> ModelledLink.stream(burst.frames(), idleLevel).with(scheme.encode(burst.bits())));
  }

  /** The link with a learned model, if the frames have fine samples and one gains. */
  LinkModel link() {
    Channel plain = plain(true).channel();
    float[] fine = joined(burst -> burst.frames().fine());
    Optional<ModelLadder.Result> learned =
        fine.length == 0
            ? Optional.empty()
            : ModelLadder.climb(
                new SampledPair(drive(framing.idleLevel()), fine, valid),
                plain.curve().normalised(),
                plain.response());
    return new LinkModel(
        plain.withLearned(learned.map(ModelLadder.Result::link).orElse(null)), framing);
  }

  /** Taps and white noise, behind the LED's curve if that {@code mayBend}. */
  LinkModel plain(boolean mayBend) {
    AlignedPair pair =
        new AlignedPair(
            drive(framing.apparentIdleLevel()),
            joined(burst -> burst.frames().samples()),
            valid,
            16,
            Math.max(48, framing.guardChips()));
    Calibration fitted =
        new ChannelFit(pair, 0, mayBend)
            .toCalibration(
                "training frames",
                null,
                ChipStatistics.of(scheme).meanSquare(),
                Fit.Acquired.ALIGNED,
                List.of());
    // The samples keep their scale, so the response must keep it too.
    Channel unit = fitted.channel();
    double toSamples =
        Math.sqrt(fitted.response().energy())
            * (fitted.measured().txHigh() - fitted.measured().txLow());
    return new LinkModel(
        new Channel(
            fitted.response(),
            unit.darkVariance() * toSamples * toSamples,
            unit.shotVariance() * toSamples,
            fitted.curve()),
        framing);
  }
}
