package org.luxrig.calibration;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Quantities;
import org.luxrig.internal.fit.LearnedModelDescription;
import org.luxrig.internal.fit.ModelSelection;
import org.luxrig.internal.fit.SampledPair;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Fits the LED's curve, taps and noise to an aligned pair, and scores the fit on held-out blocks.
 * Stretches that do not follow what was sent are left out. If the pair is oversampled, it also
 * learns a richer model where that predicts better.
 */
public final class ChannelFit {
  private static final double ROUNDING_DB = -100;

  /** A long unmatched stretch spoils the first fit, which may then miss a part of it. */
  private static final int MOST_REFITS = 2;

  private final AlignedPair driven;
  private final TapFit fit;
  private final List<Span> unmatched;
  private final List<Span> faded;

  /** Whether a richer model may be tried. A fixed number of taps, or no curve, rules it out. */
  private final boolean mayLearn;

  /**
   * Fits the taps.
   *
   * @param tapCount how many taps to fit, or 0 to choose that from the data
   */
  public ChannelFit(AlignedPair driven, int tapCount) {
    this(driven, tapCount, true);
  }

  /** The same, but the LED is assumed to be linear unless {@code fitCurve} is set. */
  public ChannelFit(AlignedPair driven, int tapCount, boolean fitCurve) {
    this.driven = driven;
    mayLearn = fitCurve && tapCount == 0 && driven.fine().length > 0;
    TapFit tried = new TapFit(driven, tapCount, fitCurve);
    List<Span> leftOut = List.of();
    for (int refit = 0; refit < MOST_REFITS; refit++) {
      List<Span> found = UnmatchedStretches.in(tried, driven.valid());
      List<Span> left = UnmatchedStretches.without(driven.valid(), found);
      if (found.equals(leftOut) || left.isEmpty()) {
        break;
      }
      leftOut = found;
      tried = new TapFit(driven.within(left), tapCount, fitCurve);
    }
    unmatched = leftOut;
    // Probes come in several spans, and have been screened for fades already.
    List<Span> dimmer =
        unmatched.isEmpty() && driven.valid().size() == 1
            ? UnmatchedStretches.faded(tried, driven.valid().get(0))
            : List.of();
    List<Span> steady = UnmatchedStretches.without(driven.valid(), dimmer);
    faded = driven.within(steady).validSamples() < driven.validSamples() / 5 ? List.of() : dimmer;
    fit = faded.isEmpty() ? tried : new TapFit(driven.within(steady), tapCount, fitCurve);
  }

  /** The taps, at the lags of the pair. */
  public Fir response() {
    return fit.chosen.response();
  }

  /** The LED's curve, in the units of tx. */
  public LedCurve curve() {
    return fit.curve;
  }

  /** The residual variance over the signal's, on the held-out blocks. */
  public double nmseDb() {
    return fit.nmseDb();
  }

  /** Where, within a span that was not fitted to, rx does not follow tx. */
  List<Span> unmatchedIn(Span span) {
    return UnmatchedStretches.in(fit, List.of(span));
  }

  /**
   * Fits the noise and any richer model, and gathers the result.
   *
   * @param meanSquare of the chips that ζ is stated for, on a scale from 0 (lowest) to 1 (highest)
   * @param warnings what is already known to be wrong
   */
  public Calibration toCalibration(
      String origin,
      @Nullable Double tapRateHz,
      double meanSquare,
      Fit.Acquired acquired,
      List<String> warnings) {
    LedCurve curve = curve();
    double low = curve.isStraight() ? Signals.min(fit.pair.tx()) : curve.drives()[0];
    double high = curve.isStraight() ? Signals.max(fit.pair.tx()) : StatUtils.max(curve.drives());
    double brightLight =
        Math.abs(response().passbandGain()) / Math.sqrt(response().energy() * meanSquare);
    Optional<ModelSelection.Result> learned = mayLearn ? learn(low, high) : Optional.empty();
    double nmseDb = learned.map(ModelSelection.Result::nmseDb).orElse(nmseDb());
    FitWarnings diagnosis = new FitWarnings(fit, nmseDb);
    List<String> problems = new ArrayList<>(warnings);
    List<String> findings = new ArrayList<>();
    Stream.of(problems, findings).forEach(list -> leftOut().ifPresent(list::add));
    // If the amplifier compresses, the fitted curve is not the LED's alone, so it is not reported.
    if (learned.filter(found -> !found.link().signal().branches().isEmpty()).isEmpty()) {
      FitWarnings.ofCurve(curve).ifPresent(problems::add);
      if (!curve.isStraight()) {
        findings.add(
            "the LED's curve departs from a straight line by "
                + Quantities.digits(100 * curve.bend(), 2)
                + "% of its range");
      }
    }
    Noise noise;
    if (learned.isPresent()) {
      noise = noiseBehind(learned.get(), high - low, brightLight);
      ModelSelection.Result found = learned.get();
      // An amplifier that compresses also changes the noise with the drive.
      if (found.link().signal().branches().isEmpty() && nmseDb > ModelSelection.NOISELESS_DB) {
        List<Span> blocks = TapFit.blocks(found.known());
        PwmRipple.warning(found.residual(), found.signal(), n -> found.drive()[n], blocks)
            .ifPresent(problems::add);
      }
      findings.addAll(LearnedModelDescription.of(learned.get().link(), tapRateHz));
      diagnosis.ofLight(nmseDb - learned.get().predictedNoiseDb()).ifPresent(problems::add);
    } else {
      float[] level =
          Signals.scaled(
              fit.chosen.predicted(),
              1 / (response().passbandGain() * (high - low)),
              (Signals.mean(fit.pair.tx()) - low) / (high - low));
      // Rounding grows with the value too, but it is not shot noise.
      float[] explaining = nmseDb < ROUNDING_DB ? new float[level.length] : level;
      double floor = 1e-14 * fit.signalVariance();
      noise = NoiseFit.of(fit.chosen.errors(), explaining, fit.blocks, brightLight, floor);
      diagnosis.ofPlainFit(level).ifPresent(problems::add);
      float[] tx = driven.tx();
      IntToDoubleFunction duty = n -> Math.max(0, Math.min(1, (tx[n] - low) / (high - low)));
      PwmRipple.warning(fit.chosen.errors(), level, duty, fit.blocks)
          .filter(warning -> nmseDb > ModelSelection.NOISELESS_DB)
          .or(() -> diagnosis.ofNoise(noise))
          .ifPresent(problems::add);
      tooFewSamples().ifPresent(findings::add);
    }
    Fir response = learned.map(found -> within(found.link().signal().lags())).orElse(response());
    return new Calibration(
        origin,
        response,
        tapRateHz,
        new Fit(
            fit.chosen.offset() + low * (response().sum() - response.sum()),
            low,
            high,
            noise,
            nmseDb,
            new Fit.Acquired(
                acquired.clockOffsetPpm(),
                acquired.delayTaps() + response.firstLag() - response().firstLag(),
                acquired.couplingPerTap()),
            List.copyOf(problems),
            fit.linearNmseDb,
            List.copyOf(findings)),
        curve,
        learned.map(ModelSelection.Result::link).orElse(null));
  }

  /** The taps without those that a learned model shows to be spurious, at the same energy. */
  private Fir within(Span lags) {
    int first = Math.max(lags.from(), response().firstLag());
    int last = Math.min(lags.to() - 1, response().lastLag());
    Fir kept =
        new Fir(IntStream.rangeClosed(first, last).mapToDouble(response()::at).toArray(), -first);
    return kept.times(Math.sqrt(response().energy() / kept.energy()));
  }

  /** Learns the richer model, on the scale of {@link Calibration#channel()}. */
  private Optional<ModelSelection.Result> learn(double low, double high) {
    double toUnit = Math.signum(response().passbandGain()) / Math.sqrt(response().energy());
    double scale = toUnit / (high - low);
    double dark = fit.chosen.offset() + low * response().sum();
    return ModelSelection.select(
        new SampledPair(
            Signals.scaled(driven.tx(), 1 / (high - low), -low / (high - low)),
            Signals.scaled(driven.fine(), scale, -scale * dark),
            fit.pair.valid()),
        curve().normalised(),
        response().times(toUnit));
  }

  /** The noise that a learned model leaves, in the units of rx. */
  private Noise noiseBehind(ModelSelection.Result learned, double range, double brightLight) {
    double norm = Math.sqrt(response().energy());
    return NoiseFit.of(
        Signals.scaled(learned.residual(), range * norm, 0),
        Signals.scaled(learned.signal(), norm / Math.abs(response().passbandGain()), 0),
        TapFit.blocks(learned.known()),
        brightLight,
        1e-14 * fit.signalVariance());
  }

  private Optional<String> leftOut() {
    if (unmatched.isEmpty()) {
      return Optional.of(faded)
          .filter(spans -> !spans.isEmpty())
          .map(
              spans ->
                  UnmatchedStretches.describe(
                      "the light changed during the recording", spans, driven.valid().get(0)))
          .map(
              text ->
                  text + ", so that is left out of the fit; keep the beam clear and the rig still");
    }
    return Optional.of(
        driven.valid().size() == 1
            ? UnmatchedStretches.describe(
                    UnmatchedStretches.UNMATCHED, unmatched, driven.valid().get(0))
                + ", so that is left out of the fit"
            : (driven.validSamples() - fit.pair.validSamples())
                + " chips of the probes do not follow what was sent, so they are left out of the"
                + " fit; keep the beam clear");
  }

  private Optional<String> tooFewSamples() {
    int count = fit.pair.validSamples();
    return mayLearn && count < ModelSelection.LEAST_CHIPS
        ? Optional.of(
            "%d samples are too few to learn more than a curve, taps and white noise, which takes %d"
                .formatted(count, ModelSelection.LEAST_CHIPS))
        : Optional.empty();
  }
}
