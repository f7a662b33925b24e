package org.luxrig.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.luxrig.internal.fit.Gram.Column;
import org.luxrig.internal.model.Branch;
import org.luxrig.internal.model.Phases;
import org.luxrig.internal.model.SignalModel;
import org.luxrig.internal.model.Spline;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Finds starting values for a new non-linear branch. It tries a square and a cube behind several
 * filters: the link's linear response, and the principal axes of the residual's second-order
 * Volterra kernel.
 */
final class BranchSearch {
  private static final List<DoubleUnaryOperator> SHAPES =
      List.of(z -> z * z / 2, z -> (z * z * z - 2 * z) / 8);

  /** The lags behind the curve at which the quick test looks. */
  private static final Span NEAR = new Span(-1, 3);

  private final SignalFit fit;
  private final SignalModel model;
  private final Fir linear;
  private final List<Span> training;
  private final float[] light;
  private final float[][] residuals;

  /**
   * Prepares to add to a model.
   *
   * @param linear the link's best linear response, at one sample a chip
   */
  BranchSearch(SignalFit fit, SignalModel model, Fir linear) {
    this.fit = fit;
    this.model = model;
    this.linear = linear;
    training = fit.pair().training();
    light = model.light(fit.pair().drive());
    float[][] expected = model.phases(light);
    float[][] targets = fit.targets(model);
    residuals = new float[targets.length][];
    Arrays.setAll(residuals, s -> Signals.plus(targets[s], -1, expected[s]));
  }

  /**
   * A quick estimate of the part of the residual that a first branch would explain, beyond what it
   * would by chance.
   */
  double expectedGain() {
    float[] residual = Phases.average(Phases.join(residuals), residuals.length);
    float[] squared = new float[light.length];
    float[] cubed = new float[light.length];
    for (int n = 0; n < light.length; n++) {
      squared[n] = light[n] * light[n];
      cubed[n] = squared[n] * light[n];
    }
    List<Fir> filters = principalAxes(residual);
    filters.add(cropped(linear, 0));
    // What the LED's curve could explain instead is taken out first.
    List<Column> known =
        Column.each(linear.apply(light), linear.apply(squared), linear.apply(cubed));
    known.add(Column.constant(light.length));
    double best = 0;
    for (Fir filter : filters) {
      List<Column> columns = new ArrayList<>(known);
      starts(filter).forEach(start -> columns.addAll(Column.atLags(output(start), NEAR)));
      columns.add(new Column(residual, 0));
      Gram gram = Gram.of(columns, training).without(known.size());
      int added = gram.size() - 1;
      best =
          Math.max(
              best,
              1
                  - gram.without(added).trace() / gram.products()[added][added]
                  - 3.0 * added / SampledPair.chips(training));
    }
    return best;
  }

  /** The model with the most promising new branch, whose output filters are still silent. */
  SignalModel extended() {
    List<Fir> filters = new ArrayList<>(List.of(cropped(linear, 0), cropped(linear, 1)));
    for (float[] residual : residuals) {
      filters.addAll(principalAxes(residual));
    }
    List<Branch> starts = filters.stream().flatMap(filter -> starts(filter).stream()).toList();
    List<Column> columns = fit.regressors(model);
    int known = columns.size();
    Span lags = fit.lags().output();
    starts.forEach(start -> columns.addAll(Column.atLags(output(start), lags)));
    columns.addAll(Column.each(residuals));
    Gram gram = Gram.of(columns, training).without(known);
    Branch best = starts.get(0);
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < starts.size(); i++) {
      int[] own =
          IntStream.concat(
                  IntStream.range(i * lags.length(), (i + 1) * lags.length()),
                  IntStream.range(gram.size() - residuals.length, gram.size()))
              .toArray();
      double left = gram.select(own).without(lags.length()).trace();
      if (left < least) {
        least = left;
        best = starts.get(i);
      }
    }
    List<Branch> branches = new ArrayList<>(model.branches());
    branches.add(best);
    return new SignalModel(model.curve(), model.offsets(), model.taps(), branches);
  }

  private float[] output(Branch branch) {
    return branch.curve().apply(branch.argument(light));
  }

  /** A response, some chips earlier, at the lags of an input filter. */
  private Fir cropped(Fir response, int earlier) {
    Span lags = fit.lags().input();
    return new Fir(
        IntStream.range(lags.from(), lags.to())
            .mapToDouble(i -> response.at(i + earlier))
            .toArray(),
        -lags.from());
  }

  /** A branch of each shape behind a filter, which is scaled to give a variance of 1. */
  private List<Branch> starts(Fir filter) {
    float[] filtered = filter.apply(light);
    double variance =
        Signals.centredDot(filtered, filtered, training) / SampledPair.chips(training);
    double scale = 1 / Math.sqrt(variance + 1e-12);
    double mean =
        training.stream().mapToDouble(span -> Signals.mean(filtered, span)).average().orElseThrow();
    double[] places = IntStream.range(0, Spline.SIZE).mapToDouble(Spline::place).toArray();
    List<Fir> silent = Collections.nCopies(residuals.length, Fir.causal(0));
    return SHAPES.stream()
        .map(shape -> new Spline(Arrays.stream(places).map(shape).toArray()))
        .map(curve -> new Branch(filter.times(scale), -scale * mean, curve, silent))
        .toList();
  }

  /** The two filters whose squared outputs correlate most with a residual, one in each sign. */
  private List<Fir> principalAxes(float[] residual) {
    Span lags = fit.lags().input();
    int size = lags.length();
    double mean = Signals.mean(light);
    double[][] kernel = new double[size][size];
    double[] window = new double[size];
    for (Span span : training) {
      for (int n = span.from(); n < span.to(); n++) {
        for (int i = 0; i < size; i++) {
          window[i] = light[n - lags.from() - i] - mean;
        }
        for (int i = 0; i < size; i++) {
          double weight = residual[n] * window[i];
          for (int j = 0; j <= i; j++) {
            kernel[i][j] += weight * window[j];
          }
        }
      }
    }
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < i; j++) {
        kernel[j][i] = kernel[i][j];
      }
    }
    EigenDecomposition axes = new EigenDecomposition(new Array2DRowRealMatrix(kernel, false));
    return new ArrayList<>(
        List.of(
            new Fir(axes.getEigenvector(0).toArray(), -lags.from()),
            new Fir(axes.getEigenvector(size - 1).toArray(), -lags.from())));
  }
}
