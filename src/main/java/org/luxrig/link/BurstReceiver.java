package org.luxrig.link;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * Turns one burst's capture into frames: it synchronises, and removes flicker, gain and offset. It
 * uses the pilots and the calibration, and never sees the chips that the frames carry.
 */
final class BurstReceiver {
  /** Below this part of a burst's gain the beam is blocked, and dividing would only raise noise. */
  static final double LEAST_GAIN = 0.05;

  /** Fitted to the pilots alone, flicker's harmonics could swing freely between them. */
  private static final double LEAST_WEIGHT = 0.2;

  private final BurstLayout layout;
  private final LinkModel model;
  private final Clocking clocking;
  private final double couplingPerChip;

  /** The burst as it should arrive if every frame were the mean frame. */
  private final float[] expected;

  /** The light of the guards and the pilots, which receivers expect not to see. */
  private final float[] overhead;

  private final float[] weights;

  /** Present where the channel has a learned model. */
  private final @Nullable PilotFit learned;

  /**
   * Prepares for bursts of one layout.
   *
   * @param meanFrame the mean light of each chip of a frame
   */
  BurstReceiver(
      BurstLayout layout,
      LinkModel model,
      float[] meanFrame,
      Clocking clocking,
      double couplingPerChip) {
    this.layout = layout;
    this.model = model;
    this.clocking = clocking;
    this.couplingPerChip = couplingPerChip;
    Framing framing = model.linear().framing();
    BurstLayout lit = layout.through(model.channel().curve());
    Fir response = model.channel().response();
    double idle = framing.idleLevel();
    UnaryOperator<float[]> arriving =
        chips ->
            Signals.scaled(
                response.apply(Signals.scaled(chips, 1, -idle)), 1, idle * response.sum());
    expected = arriving.apply(lit.with(meanFrame, meanFrame.length));
    float[] emptyFrames = new float[layout.overhead().length];
    Arrays.fill(emptyFrames, (float) framing.apparentIdleLevel());
    for (int start : layout.starts()) {
      Arrays.fill(emptyFrames, start, start + framing.frameChips(), 0);
    }
    overhead = Signals.plus(arriving.apply(lit.overhead()), -1, response.apply(emptyFrames));

    // To the flicker fit, unknown data is noise, of at most this variance at low frequencies.
    double noise = model.channel().varianceAtLevel(model.framing().idleLevel());
    weights = new float[expected.length];
    Arrays.fill(
        weights, (float) Math.max(LEAST_WEIGHT, noise / (noise + Math.pow(response.sum(), 2) / 4)));
    layout.pilots().forEach(span -> Arrays.fill(weights, span.from(), span.to(), 1));
    learned =
        LearnedLink.in(model.channel())
            .map(link -> new PilotFit(link, layout, model.framing()))
            .orElse(null);
  }

  Link.Arrival receive(Capture capture) {
    BurstSynchroniser synchroniser = new BurstSynchroniser(capture, clocking);
    Optional<Received> found =
        synchroniser.find(expected, layout.pilots()).map(timing -> read(synchroniser, timing));
    return new Link.Arrival(
        found.map(Received::frames), capture, found.map(Received::misfit).orElse(Double.NaN));
  }

  /** The frames of a burst whose timing is known to hold at an anchor beside it. */
  Optional<Frames> receive(Capture capture, Timing atAnchor, Span anchor) {
    BurstSynchroniser synchroniser = new BurstSynchroniser(capture, clocking);
    return synchroniser
        .follow(expected, layout.pilots(), atAnchor, anchor)
        .map(timing -> read(synchroniser, timing).frames);
  }

  /** A burst's frames, and what its pilots leave unexplained as a multiple of the model's noise. */
  private record Received(Frames frames, double misfit) {}

  private Received read(BurstSynchroniser synchroniser, Timing timing) {
    float[] chips =
        withoutFlicker(
            AcCoupling.restore(
                synchroniser.capture().read(timing, expected.length), couplingPerChip));
    if (learned == null) {
      return levelled(chips);
    }
    PilotFit.Levelled burst =
        learned.read(synchroniser, timing, synchroniser.slowCorrection(timing, chips));
    return new Received(Frames.fromFine(burst.samples(), layout.starts(), model), burst.misfit());
  }

  private double gain(float[] chips) {
    return Signals.centredDot(chips, expected, layout.pilots())
        / Signals.centredDot(expected, expected, layout.pilots());
  }

  /** Strong flicker biases the gain, which biases the flicker, so both are fitted twice. */
  private float[] withoutFlicker(float[] chips) {
    float[] steady = chips;
    for (int round = 0; round < 2; round++) {
      Optional<Flicker> flicker =
          Flicker.fit(
              Signals.plus(chips, -gain(steady), expected), weights, clocking.symbolRateHz());
      if (flicker.isEmpty()) {
        return chips;
      }
      steady = flicker.get().removeFrom(chips);
    }
    return steady;
  }

  /** Takes out the gain and the offset, as they change from pilot to pilot. */
  private Received levelled(float[] chips) {
    List<Span> pilots = layout.pilots();
    double burstGain = gain(chips);
    // Gain and offset are measured about the mean light, where their errors are independent.
    double centre = Signals.mean(expected);
    double[] gains = new double[pilots.size()];
    double[] offsets = new double[pilots.size()];
    double[] swings = new double[pilots.size()];
    double squares = 0;
    int freedom = 0;
    for (int i = 0; i < gains.length; i++) {
      Span span = pilots.get(i);
      swings[i] = Signals.centredDot(expected, expected, span);
      gains[i] = Signals.centredDot(chips, expected, span) / swings[i];
      offsets[i] = Signals.mean(chips, span) - gains[i] * (Signals.mean(expected, span) - centre);
      squares += Signals.centredDot(chips, chips, span) - gains[i] * gains[i] * swings[i];
      freedom += span.length() - 2;
    }
    double noise = Math.max(squares / freedom, 1e-12 * burstGain * burstGain);
    float[] gain =
        PilotTracking.follow(
            pilots,
            gains,
            Arrays.stream(swings).map(swing -> noise / swing).toArray(),
            chips.length);
    float[] offset =
        PilotTracking.follow(
            pilots,
            offsets,
            pilots.stream().mapToDouble(span -> noise / span.length()).toArray(),
            chips.length);
    float[] levelled = new float[chips.length];
    for (int n = 0; n < chips.length; n++) {
      levelled[n] =
          (float)
              (centre
                  + (chips[n] - offset[n])
                      / (burstGain * Math.max(LEAST_GAIN, gain[n] / burstGain)));
    }
    return new Received(
        new Frames(Signals.plus(levelled, -1, overhead), layout.starts(), model.framing()),
        noise
            / (burstGain * burstGain)
            / model.channel().varianceAtLevel(model.framing().idleLevel()));
  }
}
