package org.luxrig.internal.track;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.luxrig.channel.Channel;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.model.Branch;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.Phases;
import org.luxrig.internal.model.SignalModel;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * A link's response during one burst. Each sample is the calibrated model's, times a gain, plus an
 * offset, plus the light through some extra taps; and all of those change smoothly with time. So a
 * learned model keeps its non-linear part, and a long response its tail.
 */
final class ResponseTrack {
  static final int KNOT_CHIPS = 512;

  /** Very long bursts get knots further apart. */
  private static final int MOST_KNOTS = 160;

  /** The lags of the extra taps, counted from the calibrated response's peak. */
  private static final Span LAGS = new Span(-4, 16);

  private static final int OFFSET = 0;
  private static final int GAIN = 1;
  private static final int FIRST_TAP = 2;

  /** The offset and the gain may change this many times as readily as one tap. */
  private static final double OFFSET_FREEDOM = 100;

  private static final double GAIN_FREEDOM = 10;

  /** Just enough to give the gain whatever both it and the taps could explain. */
  private static final double TAP_RIDGE = 0.01;

  private static final double LEAST_RIDGE = 1e-6;

  private final LinkModel calibrated;
  private final LearnedLink model;
  private final Span lags;
  private final double knotChips;

  /** For each sample of a chip, its coefficients at each knot. */
  private final double[][][] coefficients;

  private final double variance;

  /**
   * Fits a burst.
   *
   * @param samples at the model's rate, and on its scale on average
   * @param drive the chips that were sent, as far as they are known
   * @param known short blocks of chips whose samples depend on known chips alone
   */
  ResponseTrack(LinkModel calibrated, float[] samples, float[] drive, List<Span> known) {
    this.calibrated = calibrated;
    model = LearnedLink.of(calibrated.channel());
    int peak = model.signal().peakLag();
    lags = new Span(peak + LAGS.from(), peak + LAGS.to());
    int knots = Math.min(MOST_KNOTS, 2 + drive.length / KNOT_CHIPS);
    knotChips = (double) drive.length / (knots - 1);
    float[][] received = Phases.split(samples, model.samplesPerChip());
    float[][] signals = signals(drive);
    float[] light = light(drive);
    coefficients = new double[received.length][][];
    double variances = 0;
    for (int s = 0, power = 0; s < received.length; s++) {
      SplineRegression regression = regression(knots);
      for (Span block : known) {
        float[] signal = Arrays.copyOfRange(signals[s], block.from(), block.to());
        float[][] regressors = new float[FIRST_TAP + lags.length()][];
        regressors[OFFSET] = Signals.scaled(signal, 0, 1);
        regressors[GAIN] = signal;
        for (int i = 0; i < lags.length(); i++) {
          int first = margin() + block.from() - lags.from() - i;
          regressors[FIRST_TAP + i] = Arrays.copyOfRange(light, first, first + block.length());
        }
        float[] own = Arrays.copyOfRange(received[s], block.from(), block.to());
        regression.add(block.centre() / knotChips, regressors, Signals.plus(own, -1, signal));
      }
      SplineRegression.Solution solution = s == 0 ? regression.solve() : regression.solve(power);
      power = solution.power();
      coefficients[s] = solution.coefficients();
      variances += solution.variance();
    }
    variance = variances / received.length;
  }

  private SplineRegression regression(int knots) {
    double[] stiffness = new double[FIRST_TAP + lags.length()];
    Arrays.fill(stiffness, 1);
    stiffness[OFFSET] = 1 / OFFSET_FREEDOM;
    stiffness[GAIN] = 1 / GAIN_FREEDOM;
    double[] ridges = new double[stiffness.length];
    Arrays.setAll(ridges, i -> i < FIRST_TAP ? LEAST_RIDGE : TAP_RIDGE);
    return new SplineRegression(knots, stiffness, ridges);
  }

  /** What the calibrated model gives above its idle level, for each sample of a chip. */
  private float[][] signals(float[] drive) {
    float[] idle = model.expect(new float[] {(float) calibrated.framing().idleLevel()});
    float[][] phases = Phases.split(model.expect(drive), idle.length);
    Arrays.setAll(phases, s -> Signals.scaled(phases[s], 1, -idle[s]));
    return phases;
  }

  private int margin() {
    return Math.max(Math.abs(lags.from()), Math.abs(lags.to()));
  }

  /** The light above the idle level, with a {@link #margin} at both ends. */
  private float[] light(float[] drive) {
    LedCurve curve = model.signal().curve();
    float[] light =
        Signals.scaled(curve.apply(drive), 1, -curve.at(calibrated.framing().idleLevel()));
    float[] padded = new float[light.length + 2 * margin()];
    System.arraycopy(light, 0, padded, margin(), light.length);
    return padded;
  }

  /** The variance of the noise in one sample. */
  double variance() {
    return variance;
  }

  /** The samples that a whole burst of chips gives, without noise. */
  float[] expect(float[] drive) {
    float[][] phases = signals(drive);
    float[] light = light(drive);
    for (int s = 0; s < phases.length; s++) {
      double[][] atKnots = coefficients[s];
      for (int n = 0; n < drive.length; n++) {
        int knot = (int) (n / knotChips);
        double early = sample(atKnots[knot], phases[s][n], light, margin() + n - lags.from());
        double late = sample(atKnots[knot + 1], phases[s][n], light, margin() + n - lags.from());
        phases[s][n] = (float) (early + (n / knotChips - knot) * (late - early));
      }
    }
    return Phases.join(phases);
  }

  private static double sample(double[] weights, float signal, float[] light, int newest) {
    double sum = weights[OFFSET] + (1 + weights[GAIN]) * signal;
    for (int i = FIRST_TAP; i < weights.length; i++) {
      sum += weights[i] * light[newest - i + FIRST_TAP];
    }
    return sum;
  }

  private double[] at(int phase, double chip) {
    double time = Math.max(0, Math.min(coefficients[phase].length - 1, chip / knotChips));
    int knot = Math.min(coefficients[phase].length - 2, (int) time);
    double[] early = coefficients[phase][knot];
    double[] late = coefficients[phase][knot + 1];
    double[] weights = new double[early.length];
    Arrays.setAll(weights, i -> early[i] + (time - knot) * (late[i] - early[i]));
    return weights;
  }

  private Fir changed(Fir taps, double[] weights) {
    int first = Math.min(taps.firstLag(), lags.from());
    double[] sum = new double[Math.max(taps.lastLag() + 1, lags.to()) - first];
    Arrays.setAll(sum, i -> (1 + weights[GAIN]) * taps.at(first + i));
    for (int i = 0; i < lags.length(); i++) {
      sum[lags.from() + i - first] += weights[FIRST_TAP + i];
    }
    return new Fir(sum, -first);
  }

  /** The taps at a time, for the means of chips. They always span the same lags. */
  Fir response(double chip) {
    double[] mean = new double[FIRST_TAP + lags.length()];
    for (int s = 0; s < coefficients.length; s++) {
      double[] weights = at(s, chip);
      Arrays.setAll(mean, i -> mean[i] + weights[i] / coefficients.length);
    }
    return changed(calibrated.channel().response(), mean);
  }

  /**
   * The link at a time, scaled to taps of unit energy.
   *
   * @param noiseFactor by which the calibrated noise variance is multiplied
   * @param negligible the energy of the taps that may be left out at either end
   */
  LinkModel link(double chip, double noiseFactor, double negligible) {
    Fir whole = response(chip);
    double scale = 1 / Math.sqrt(whole.energy());
    Span kept = significant(whole.times(scale), negligible);
    Channel old = calibrated.channel().noisier(noiseFactor);
    Channel plain =
        new Channel(
            cut(whole.times(scale), kept), old.darkVariance(), old.shotVariance(), old.curve());
    if (old.learned() == null) {
      return new LinkModel(plain, calibrated.framing());
    }
    SignalModel signal = model.signal();
    Span ownLags = signal.lags();
    Span fineLags =
        new Span(Math.min(kept.from(), ownLags.from()), Math.max(kept.to(), ownLags.to()));
    List<double[]> weights =
        IntStream.range(0, coefficients.length).mapToObj(s -> at(s, chip)).toList();
    List<Fir> taps =
        IntStream.range(0, weights.size())
            .mapToObj(
                s -> cut(changed(signal.taps().get(s), weights.get(s)).times(scale), fineLags))
            .toList();
    Function<Branch, List<Fir>> outputs =
        branch ->
            IntStream.range(0, weights.size())
                .mapToObj(s -> branch.outputs().get(s).times(scale * (1 + weights.get(s)[GAIN])))
                .toList();
    List<Branch> branches =
        signal.branches().stream()
            .map(branch -> branch.withOutputs(outputs.apply(branch)))
            .toList();
    SignalModel moved = new SignalModel(signal.curve(), signal.offsets(), taps, branches);
    return new LinkModel(
        plain.withLearned(new LearnedLink(moved, LearnedLink.of(old).noise())),
        calibrated.framing());
  }

  private static Span significant(Fir taps, double negligible) {
    int first = taps.firstLag();
    int last = taps.lastLag();
    while (first < last && Vectors.energy(taps, taps.firstLag(), first) < negligible) {
      first++;
    }
    while (last > first && Vectors.energy(taps, last, taps.lastLag()) < negligible) {
      last--;
    }
    return new Span(first, last + 1);
  }

  private static Fir cut(Fir taps, Span kept) {
    return new Fir(
        IntStream.range(kept.from(), kept.to()).mapToDouble(taps::at).toArray(), -kept.from());
  }
}
