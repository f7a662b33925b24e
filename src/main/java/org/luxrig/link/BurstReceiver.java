package org.luxrig.link;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.internal.track.ChipEdges;
import org.luxrig.rig.Clocking;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * Turns one burst's capture into frames, at a given timing: it removes flicker, gain and offset. It
 * uses the pilots and the calibration, and never sees the chips that the frames carry.
 */
final class BurstReceiver {
  /** Below this part of a burst's gain the beam is blocked, and dividing would only raise noise. */
  static final double LEAST_GAIN = 0.05;

  /** Fitted to the pilots alone, flicker's harmonics could swing freely between them. */
  private static final double LEAST_WEIGHT = 0.2;

  /** The weight of a chip in a dip of the light, which must not be 0. */
  private static final float IN_A_DIP = 1e-4f;

  private static final int NOISE_PILOTS = 7;
  private static final int NOISE_LAGS = 6;

  /** A sampling phase that changes is held for this many chips at a time. */
  private static final int PHASE_CHIPS = 256;

  private final BurstLayout layout;
  private final LinkModel model;
  private final Clocking clocking;
  private final double couplingPerChip;

  /** The burst as it should arrive if every frame were the mean frame. */
  private final float[] expected;

  /** The light of the guards and the pilots, which receivers expect not to see. */
  private final float[] overhead;

  private final float[] weights;
  private final float[] expectedPilots;

  /** Present where the channel has a learned model. */
  private final @Nullable PilotFit learned;

  /**
   * Prepares for bursts of one layout.
   *
   * @param meanFrame the mean light of each chip of a frame
   * @param reliability below 1 for the chips that tell nothing of flicker; or empty
   */
  BurstReceiver(
      BurstLayout layout,
      LinkModel model,
      float[] meanFrame,
      Clocking clocking,
      double couplingPerChip,
      float[] reliability) {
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
    IntStream.range(0, reliability.length)
        .filter(n -> reliability[n] < 1)
        .forEach(n -> weights[n] = IN_A_DIP);
    learned =
        LearnedLink.in(model.channel())
            .map(link -> new PilotFit(link, layout, model.framing()))
            .orElse(null);
    expectedPilots = learned == null ? expected : learned.expectedChips();
  }

  /** The burst as it should arrive if every frame were the mean frame, by the taps alone. */
  float[] expected() {
    return expected;
  }

  /** The mean of each chip of the pilots, as the whole model has it. */
  float[] expectedPilots() {
    return expectedPilots;
  }

  /**
   * A burst's frames.
   *
   * @param misfit what its pilots leave unexplained, as a multiple of the model's noise
   * @param chips the readings, without flicker and AC coupling
   * @param noise the variance that a typical pilot leaves unexplained, on the scale of the frames
   */
  record Received(Frames frames, double misfit, float[] chips, double noise) {}

  Received read(BurstSynchroniser synchroniser, Timing timing) {
    float[] chips = cleaned(synchroniser.capture().read(timing, expected.length));
    if (learned == null) {
      return levelled(chips);
    }
    PilotFit.Levelled burst =
        learned.read(synchroniser, timing, synchroniser.slowCorrection(timing, chips));
    return new Received(
        Frames.fromFine(burst.samples(), layout.starts(), model),
        burst.misfit(),
        chips,
        noise(chips));
  }

  private float[] cleaned(float[] chips) {
    return withoutFlicker(AcCoupling.restore(chips, couplingPerChip));
  }

  /**
   * Each of a few pilots gets a short filter of its own, so that a changed response is no noise.
   */
  private double noise(float[] chips) {
    float[] known = expectedPilots();
    ToDoubleFunction<Span> noise =
        pilot -> {
          int first = Math.max(0, pilot.from() - NOISE_LAGS);
          int end = Math.min(chips.length, pilot.to() + NOISE_LAGS);
          Span span = new Span(pilot.from() - first, pilot.to() - first);
          float[] sent = Arrays.copyOfRange(known, first, end);
          float[] received = Arrays.copyOfRange(chips, first, end);
          Fir filter =
              new FirRegression(sent, List.of(span), -NOISE_LAGS, NOISE_LAGS)
                  .against(received)
                  .all();
          float[] residual = Signals.plus(received, -1, filter.apply(sent));
          double gain =
              Signals.centredDot(received, sent, span) / Signals.centredDot(sent, sent, span);
          return Signals.centredDot(residual, residual, span)
              / (span.length() - 2 * NOISE_LAGS - 2)
              / (gain * gain + 1e-60);
        };
    List<Span> pilots = layout.pilots();
    int step = 1 + pilots.size() / NOISE_PILOTS;
    return StatUtils.percentile(
        IntStream.iterate(0, i -> i < pilots.size(), i -> i + step)
            .mapToObj(pilots::get)
            .mapToDouble(noise)
            .toArray(),
        50);
  }

  /**
   * The burst for a tracking receiver, with one gain and one offset throughout.
   *
   * @param shapeChanged whether the pilots may have misled the timing. That matters only with one
   *     sample a chip
   */
  Frames.Unsteady unsteady(BurstSynchroniser synchroniser, Timing timing, boolean shapeChanged) {
    Sampler capture = synchroniser.capture();
    float[] chips = capture.read(timing, expected.length);
    int perChip = LearnedLink.of(model.channel()).samplesPerChip();
    if (shapeChanged && perChip == 1) {
      ChipEdges.in(synchroniser.steady(), timing, chips.length)
          .map(
              phase ->
                  PilotTracking.follow(
                      phase.blocks(), phase.delays(), phase.variances(), chips.length))
          .ifPresent(
              delays ->
                  new Span(0, chips.length)
                      .split(1 + chips.length / PHASE_CHIPS)
                      .forEach(
                          span ->
                              capture.read(
                                  timing.later(delays[(int) span.centre()]),
                                  List.of(span),
                                  chips)));
    }
    float[] clean = cleaned(chips);
    float[] samples =
        learned == null || perChip == 1
            ? clean
            : learned.readRetimed(synchroniser, timing, synchroniser.slowCorrection(timing, clean));
    double gain =
        Signals.centredDot(clean, expectedPilots, layout.pilots())
            / Signals.centredDot(expectedPilots, expectedPilots, layout.pilots());
    float[] idle = Vectors.of(model.framing().frameChips(), n -> model.framing().idleLevel());
    return new Frames.Unsteady(
        Signals.scaled(samples, 1 / gain, -Signals.mean(clean) / gain),
        layout.with(idle, idle.length),
        layout.pilots());
  }

  /** The reading for a unit of the model's samples, by the pilots. */
  double gain(float[] chips) {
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
            / model.channel().varianceAtLevel(model.framing().idleLevel()),
        chips,
        noise(chips));
  }
}
