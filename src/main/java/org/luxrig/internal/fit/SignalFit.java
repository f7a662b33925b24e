package org.luxrig.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.fit.Gram.Column;
import org.luxrig.internal.model.Branch;
import org.luxrig.internal.model.Phases;
import org.luxrig.internal.model.SignalModel;
import org.luxrig.internal.model.Spline;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Fits a {@link SignalModel} to a pair's training chips. The samples are linear in the taps and in
 * the branches' output filters, so those are always solved exactly. The rest (the LED's curve, and
 * each branch's input filter and curve) descends by Levenberg-Marquardt steps. That is Golub and
 * Pereyra's variable projection.
 *
 * @param weighted whether to give less weight to frequency bands with strong noise
 */
record SignalFit(SampledPair pair, FilterLags lags, boolean weighted) {
  private static final double FIRST_DAMPING = 1e-3;
  private static final int TRIALS = 5;

  /** The curvature is estimated from about this many chips. Only the gradient has to be exact. */
  private static final int CURVATURE_CHIPS = 4096;

  /** A model, and the sum of the squares that it leaves. */
  private record Solved(SignalModel model, double error) {}

  SignalFit(SampledPair pair, FilterLags lags) {
    this(pair, lags, true);
  }

  /**
   * The samples that a step is fitted to, for each sample of a chip: see {@link NoiseWeighting}.
   */
  float[][] targets(SignalModel model) {
    if (!weighted) {
      return Phases.split(pair.samples(), pair.samplesPerChip());
    }
    float[] expected = pair.expected(model);
    float[] residual = pair.residual(expected, pair.training());
    float[] kept = NoiseWeighting.of(residual, pair.samplesPerChip()).apply(residual);
    return Phases.split(Signals.plus(expected, 1, kept), pair.samplesPerChip());
  }

  /** Takes up to so many steps, and stops at one that gains less than a part of the error. */
  SignalModel refine(SignalModel start, int steps, double leastGain) {
    SignalModel model = start;
    double damping = FIRST_DAMPING;
    for (int step = 0; step < steps; step++) {
      float[][] targets = targets(model);
      Solved before = solve(model, targets);
      model = before.model;
      Gram curvature = curvature(model, targets);
      Solved after = before;
      for (int trial = 0; trial < TRIALS && curvature.size() > 1; trial++, damping *= 8) {
        after = solve(moved(model, curvature.regress(curvature.size() - 1, damping)[0]), targets);
        if (after.error < before.error) {
          model = after.model;
          damping = Math.max(1e-5, damping / 5);
          break;
        }
      }
      if (!(after.error < (1 - leastGain) * before.error)) {
        break;
      }
    }
    return model;
  }

  /** The signals that the samples are a weighted sum of: a constant, the light, and each branch. */
  List<Column> regressors(SignalModel model) {
    float[] light = model.light(pair.drive());
    List<Column> columns = new ArrayList<>(List.of(Column.constant(light.length)));
    columns.addAll(Column.atLags(light, lags.linear()));
    for (Branch branch : model.branches()) {
      columns.addAll(Column.atLags(branch.curve().apply(branch.argument(light)), lags.output()));
    }
    return columns;
  }

  private Solved solve(SignalModel model, float[][] targets) {
    List<Column> columns = regressors(model);
    int count = columns.size();
    columns.addAll(Column.each(targets));
    Gram gram = Gram.of(columns, pair.training());
    double[][] weights = gram.regress(count, 0);
    List<Branch> branches = new ArrayList<>();
    for (Branch branch : model.branches()) {
      int first = 1 + lags.linear().length() + branches.size() * lags.output().length();
      branches.add(branch.withOutputs(filters(weights, first, lags.output())));
    }
    double[] offsets = Arrays.stream(weights).mapToDouble(row -> row[0]).toArray();
    SignalModel solved =
        new SignalModel(model.curve(), offsets, filters(weights, 1, lags.linear()), branches);
    return new Solved(solved, gram.without(count).trace());
  }

  private static List<Fir> filters(double[][] weights, int first, Span lags) {
    return Arrays.stream(weights)
        .map(row -> new Fir(Arrays.copyOfRange(row, first, first + lags.length()), -lags.from()))
        .toList();
  }

  /**
   * The products of the samples' derivatives and, last, the residual, with the regressors taken
   * out. The derivatives are in the order that {@link #moved} expects.
   */
  private Gram curvature(SignalModel model, float[][] targets) {
    float[] light = model.light(pair.drive());
    List<float[]> knots = knotShares(model.curve());
    List<List<float[]>> byKnot = new ArrayList<>();
    List<List<float[]>> own = new ArrayList<>();
    for (Branch branch : model.branches()) {
      float[] argument = branch.argument(light);
      float[] slopes = branch.curve().slopes(argument);
      byKnot.add(knots.stream().map(k -> product(slopes, branch.input().apply(k), 0)).toList());
      List<float[]> derivatives = new ArrayList<>();
      for (int lag = lags.input().from(); lag < lags.input().to(); lag++) {
        derivatives.add(product(slopes, light, lag));
      }
      for (int i = 0; i < Spline.SIZE; i++) {
        double[] unit = new double[Spline.SIZE];
        unit[i] = 1;
        derivatives.add(new Spline(unit).apply(argument));
      }
      own.add(derivatives);
    }
    List<Column> regressors = regressors(model);
    List<Span> training = pair.training();
    int skip = Math.max(1, SampledPair.chips(training) / CURVATURE_CHIPS);
    float[][] expected = model.phases(light);
    List<Gram> phases = new ArrayList<>();
    for (int s = 0; s < targets.length; s++) {
      List<Column> columns = new ArrayList<>(regressors);
      for (int k = 0; k < knots.size(); k++) {
        float[] sum = model.taps().get(s).apply(knots.get(k));
        for (int b = 0; b < own.size(); b++) {
          Fir output = model.branches().get(b).outputs().get(s);
          sum = Signals.plus(sum, 1, output.apply(byKnot.get(b).get(k)));
        }
        columns.add(new Column(sum, 0));
      }
      for (int b = 0; b < own.size(); b++) {
        Fir output = model.branches().get(b).outputs().get(s);
        own.get(b).forEach(derivative -> columns.add(new Column(output.apply(derivative), 0)));
      }
      // Each piece has three training spans. The part that is taken moves on from piece to piece.
      int phase = s;
      List<Span> some =
          IntStream.range(0, training.size())
              .mapToObj(i -> training.get(i).split(skip).get((i / 3 + phase) % skip))
              .toList();
      float[] residual = Signals.plus(targets[s], -1, expected[s]);
      double[] gradient =
          columns.stream()
              .skip(regressors.size())
              .mapToDouble(column -> dot(column.values(), residual, training))
              .toArray();
      phases.add(Gram.of(columns, some).without(regressors.size()).bordered(skip, gradient));
    }
    return phases.stream().reduce(Gram::plus).orElseThrow();
  }

  private static double dot(float[] a, float[] b, List<Span> spans) {
    double sum = 0;
    for (Span span : spans) {
      for (int n = span.from(); n < span.to(); n++) {
        sum += a[n] * b[n];
      }
    }
    return sum;
  }

  /** How much each inner knot of the LED's curve adds to the light of each chip. */
  private List<float[]> knotShares(LedCurve curve) {
    double[] knots = curve.drives();
    float[] drive = pair.drive();
    float[][] shares = new float[knots.length][drive.length];
    for (int n = 0; knots.length > 2 && n < drive.length; n++) {
      int upper = 1;
      while (upper < knots.length - 1 && knots[upper] < drive[n]) {
        upper++;
      }
      float part = (float) ((drive[n] - knots[upper - 1]) / (knots[upper] - knots[upper - 1]));
      shares[upper][n] = part;
      shares[upper - 1][n] = 1 - part;
    }
    return Arrays.asList(shares).subList(1, knots.length - 1);
  }

  /** The product of one signal and another that comes some chips later. */
  private static float[] product(float[] a, float[] b, int lag) {
    float[] product = new float[a.length];
    for (int n = Math.max(0, lag); n < Math.min(a.length, a.length + lag); n++) {
      product[n] = a[n] * b[n - lag];
    }
    return product;
  }

  private SignalModel moved(SignalModel model, double[] step) {
    double[] lights = model.curve().lights().clone();
    int at = 0;
    for (int knot = 1; knot < lights.length - 1; knot++) {
      lights[knot] += step[at++];
    }
    List<Branch> branches = new ArrayList<>();
    for (Branch branch : model.branches()) {
      double[] taps = sum(branch.input().taps(), step, at);
      double[] coefficients = sum(branch.curve().coefficients(), step, at + taps.length);
      at += taps.length + coefficients.length;
      branches.add(
          new Branch(
              new Fir(taps, branch.input().precursors()),
              branch.bias(),
              new Spline(coefficients),
              branch.outputs()));
    }
    return new SignalModel(
        new LedCurve(model.curve().drives(), lights), model.offsets(), model.taps(), branches);
  }

  private static double[] sum(double[] values, double[] step, int first) {
    return IntStream.range(0, values.length)
        .mapToDouble(i -> values[i] + step[first + i])
        .toArray();
  }
}
