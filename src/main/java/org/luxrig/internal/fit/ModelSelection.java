package org.luxrig.internal.fit;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.LinkSpectrum;
import org.luxrig.internal.model.NoiseModel;
import org.luxrig.internal.model.Phases;
import org.luxrig.internal.model.SignalModel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Tries models richer than a curve, taps and white noise, and keeps one only if it predicts
 * held-out samples better. It adds non-linear branches one by one, coloured noise, heavy tails and
 * oversampling.
 */
public final class ModelSelection {
  /** With fewer known chips, the held-out quarter cannot tell a richer model from luck. */
  public static final int LEAST_CHIPS = 1500;

  /** More samples a chip than this tell a receiver little more. */
  private static final int MOST_SAMPLES_A_CHIP = 4;

  /**
   * How many chips the quick tests see, how many the signal is fitted to, and how many samples the
   * noise.
   */
  private static final int TEST_CHIPS = 1 << 14;

  private static final int FIT_CHIPS = 3 << 14;
  private static final int NOISE_SAMPLES = 1 << 19;

  private static final int MOST_BRANCHES = 8;
  private static final int CURVE_PIECES = 15;
  private static final int FEW_LEVELS = 9;

  /** Gains, as parts of the noise within the signal's band: of one branch, and of them all. */
  private static final double BRANCH_GAIN = 0.003;

  private static final double NONLINEAR_GAIN = 0.04;
  private static final double LEAST_EXPECTED_GAIN = 0.015;

  /** The least gains from noise colour alone, or from oversampling alone, that justify a model. */
  private static final double COLOUR_DB = 0.25;

  private static final double KURTOSIS = 0.5;
  private static final double SAMPLE_RATE_DB = 1;

  /**
   * Below this fit error, nothing that is left costs a receiver anything, or is worth a warning.
   */
  public static final double NOISELESS_DB = -50;

  /**
   * A model that predicts better than the plain one.
   *
   * @param nmseDb its held-out error over the signal's variance, both averaged over each chip
   * @param drive the chips of an excerpt of the pair, from 0 to 1
   * @param signal its noiseless mean of each of those chips
   * @param residual what it leaves of those means
   * @param known the chips of that excerpt at which both are known
   */
  public record Result(
      LearnedLink link,
      double nmseDb,
      float[] drive,
      float[] signal,
      float[] residual,
      List<Span> known) {
    /** How much of the noise's variance, in those means, its own past predicts. */
    public double predictedNoiseDb() {
      return Autoregression.of(residual, known, 1).gainDb();
    }
  }

  private final SampledPair whole;
  private final LedCurve curve;
  private final Fir response;
  private final FilterLags lags;
  private final int perChip;

  private ModelSelection(SampledPair whole, LedCurve curve, Fir response) {
    this.whole = whole;
    this.curve = curve;
    this.response = response;
    lags = FilterLags.around(response);
    perChip = whole.samplesPerChip();
  }

  /** How many samples of each chip to read, for a recorder that takes so many. */
  public static int samplesPerChip(double recorded) {
    return (int) Math.max(1, Math.min(MOST_SAMPLES_A_CHIP, recorded + 0.03));
  }

  /**
   * Learns what a plain model misses, if that is anything.
   *
   * @param curve the plain model's, for drive levels from 0 to 1
   * @param response the plain model's, on the scale of the pair
   */
  public static Optional<Result> select(SampledPair pair, LedCurve curve, Fir response) {
    return SampledPair.chips(pair.valid()) < LEAST_CHIPS
        ? Optional.empty()
        : new ModelSelection(pair, curve, response).select();
  }

  private Optional<Result> select() {
    SampledPair search = whole.excerpt(TEST_CHIPS, lags.margin());
    SignalModel model = linear(search);
    if (nmseDb(search, model) < NOISELESS_DB) {
      return Optional.empty();
    }
    model = withBranches(search, model).orElse(model);
    if (model.branches().isEmpty() && !gainsWhileLinear(search, model)) {
      return Optional.empty();
    }
    SampledPair larger = steadied(whole.excerpt(FIT_CHIPS, lags.margin()), model);
    model =
        model.branches().isEmpty() && perChip == 1
            ? plain(larger)
            : new SignalFit(larger, significantLags(larger, model)).refine(model, 3, 0.002);
    SampledPair all = steadied(whole.excerpt(NOISE_SAMPLES / perChip, lags.margin()), model);
    float[] expected = all.expected(model);
    float[] residual = all.residual(expected, all.valid());
    NoiseModel noise =
        new NoiseModelFit(residual, expected, all.inSamples(all.valid()), perChip).withTails();
    return Optional.of(
        new Result(
            new LearnedLink(model, noise),
            nmseDb(larger, model),
            all.drive(),
            Phases.average(expected, perChip),
            Phases.average(residual, perChip),
            all.valid()));
  }

  /**
   * A plain fit takes distortion in a repeated probe for a long tail of taps. With the branches
   * known, the lags are chosen again.
   */
  private FilterLags significantLags(SampledPair pair, SignalModel model) {
    if (model.branches().isEmpty()) {
      return lags;
    }
    List<Fir> silent = Collections.nCopies(perChip, Fir.causal(0));
    float[] bent =
        pair.expected(new SignalModel(model.curve(), model.offsets(), silent, model.branches()));
    float[] residual = Phases.average(pair.residual(pair.expected(model), pair.valid()), perChip);
    Autoregression colour = Autoregression.of(residual, pair.valid(), 1);
    FirRegression regression =
        new FirRegression(
            colour.whiten(model.light(pair.drive())),
            colour.settled(pair.valid()),
            lags.linear().from(),
            lags.linear().to() - 1);
    float[] rest = Phases.average(Signals.plus(pair.samples(), -1, bent), perChip);
    FilterLags found = lags.withTapsAround(regression.against(colour.whiten(rest)).parsimonious());
    return found.margin() <= lags.margin() ? found : lags;
  }

  /** Bursts that were timed one by one are timed again, which takes several samples a chip. */
  private SampledPair steadied(SampledPair pair, SignalModel model) {
    return perChip > 1 && whole.valid().size() > 1 ? pair.retimed(model) : pair;
  }

  /** The plain model itself, which has seen more of a long recording than any excerpt has. */
  private SignalModel plain(SampledPair pair) {
    return withOffsets(pair, List.of(response));
  }

  /** Taps for each sample of a chip, behind the plain model's curve. */
  private SignalModel linear(SampledPair pair) {
    if (perChip == 1) {
      return plain(pair);
    }
    FirRegression regression =
        new FirRegression(
            curve.apply(pair.drive()),
            pair.training(),
            lags.linear().from(),
            lags.linear().to() - 1);
    return withOffsets(
        pair,
        Arrays.stream(Phases.split(pair.samples(), perChip))
            .map(phase -> regression.against(phase).all())
            .toList());
  }

  private SignalModel withOffsets(SampledPair pair, List<Fir> taps) {
    float[] expected = pair.expected(new SignalModel(curve, new double[perChip], taps, List.of()));
    double share = (double) pair.drive().length / SampledPair.chips(pair.training());
    return new SignalModel(
        curve,
        Arrays.stream(Phases.split(pair.residual(expected, pair.training()), perChip))
            .mapToDouble(phase -> Signals.mean(phase) * share)
            .toArray(),
        taps,
        List.of());
  }

  /** Adds branches until one gains nothing on the held-out chips. */
  private Optional<SignalModel> withBranches(SampledPair search, SignalModel linear) {
    if (new BranchSearch(new SignalFit(search, lags), linear, response).expectedGain()
        < LEAST_EXPECTED_GAIN) {
      return Optional.empty();
    }
    SampledPair pair = steadied(whole.excerpt(FIT_CHIPS, lags.margin()), linear);
    SignalModel model =
        new SignalFit(pair, lags).refine(linear.withCurve(freeCurve(pair)), 2, 0.01);
    SignalModel unbranched = model;
    double least = Math.max(BRANCH_GAIN, 10.0 / SampledPair.chips(pair.heldOut()));
    while (model.branches().size() < MOST_BRANCHES && nmseDb(pair, model) > NOISELESS_DB) {
      SignalFit fit = new SignalFit(pair, lags);
      SignalModel richer = new BranchSearch(fit, model, response).extended();
      if (model.branches().isEmpty()) {
        // Distortion lies in the signal's band, where weighting would take it for noise.
        richer = new SignalFit(pair, lags, false).refine(richer, 12, 0.004);
      }
      richer = fit.refine(richer, 8, 0.004);
      if (gain(pair, model, richer) < least) {
        break;
      }
      model = richer;
      pair = steadied(pair, model);
    }
    return gain(pair, unbranched, model) > NONLINEAR_GAIN ? Optional.of(model) : Optional.empty();
  }

  /** The plain curve, with a knot at each level that was sent, or else with even ones. */
  private LedCurve freeCurve(SampledPair pair) {
    double[] levels =
        DoubleStream.concat(
                DoubleStream.of(0, 1),
                pair.valid().stream()
                    .flatMapToInt(span -> IntStream.range(span.from(), span.to()))
                    .mapToDouble(n -> Math.rint(1e4 * Math.abs(pair.drive()[n])) / 1e4))
            .filter(level -> level <= 1)
            .distinct()
            .limit(FEW_LEVELS + 1)
            .sorted()
            .toArray();
    double[] knots =
        levels.length <= FEW_LEVELS
            ? levels
            : IntStream.rangeClosed(0, CURVE_PIECES)
                .mapToDouble(i -> (double) i / CURVE_PIECES)
                .toArray();
    return new LedCurve(
        knots, Arrays.stream(knots).map(x -> x == 0 || x == 1 ? x : curve.at(x)).toArray());
  }

  /** Twice the held-out log-likelihood that one model gains on another, for each chip. */
  private double gain(SampledPair pair, SignalModel before, SignalModel after) {
    return perChip * Math.log(heldOutInnovation(pair, before) / heldOutInnovation(pair, after));
  }

  /** The mean square of the whitened residual, in which no impulse counts for much. */
  private double heldOutInnovation(SampledPair pair, SignalModel model) {
    float[] residual = pair.residual(pair.expected(model), pair.valid());
    float[] white =
        Autoregression.of(residual, pair.inSamples(pair.valid()), perChip).whiten(residual);
    List<Span> spans = pair.inSamples(pair.heldOut());
    return meanSquare(white, spans, 16 * meanSquare(white, spans, Double.POSITIVE_INFINITY));
  }

  private static double meanSquare(float[] values, List<Span> spans, double limit) {
    double sum = 0;
    for (Span span : spans) {
      for (int n = span.from(); n < span.to(); n++) {
        sum += Math.min(limit, (double) values[n] * values[n]);
      }
    }
    return sum / SampledPair.chips(spans) + 1e-30;
  }

  private double nmseDb(SampledPair pair, SignalModel model) {
    List<Span> heldOut = pair.heldOut();
    float[] received = Phases.average(pair.samples(), perChip);
    float[] errors = Phases.average(pair.residual(pair.expected(model), heldOut), perChip);
    double mean =
        heldOut.stream().mapToDouble(span -> Signals.mean(received, span) * span.length()).sum()
            / SampledPair.chips(heldOut);
    double unlimited = Double.POSITIVE_INFINITY;
    return 10
        * Math.log10(
            meanSquare(errors, heldOut, unlimited)
                / meanSquare(Signals.scaled(received, 1, -mean), heldOut, unlimited));
  }

  /** Whether the noise's colour, its tails or the samples within a chip are worth a model. */
  private boolean gainsWhileLinear(SampledPair search, SignalModel model) {
    // Impulses may be rare, so one sample a chip of a longer excerpt is looked at.
    SampledPair pair = whole.excerpt(NOISE_SAMPLES / MOST_SAMPLES_A_CHIP, lags.margin());
    SignalModel averaged = SignalModel.of(curve, response);
    float[] expected = averaged.phases(averaged.light(pair.drive()))[0];
    float[] residual = Signals.plus(Phases.average(pair.samples(), perChip), -1, expected);
    double offset =
        pair.valid().stream().mapToDouble(s -> Signals.mean(residual, s)).average().orElseThrow();
    NoiseModelFit byChip =
        new NoiseModelFit(Signals.scaled(residual, 1, -offset), expected, pair.valid(), 1);
    if (byChip.colourDb() > COLOUR_DB || byChip.kurtosis() > KURTOSIS) {
      return true;
    }
    if (perChip == 1) {
      return false;
    }
    float[] samples = search.expected(model);
    float[] errors = search.residual(samples, search.valid());
    NoiseModel bySample =
        new NoiseModelFit(errors, samples, search.inSamples(search.valid()), perChip).gaussian();
    return new LinkSpectrum(new LearnedLink(model, bySample)).feedbackSnrDb()
        > new LinkSpectrum(new LearnedLink(averaged, byChip.gaussian())).feedbackSnrDb()
            + SAMPLE_RATE_DB;
  }
}
