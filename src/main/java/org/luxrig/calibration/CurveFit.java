package org.luxrig.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.channel.LedCurve;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Fits the LED's curve in front of the taps (a Hammerstein model). With the taps fixed the curve is
 * a linear regression, and with the curve fixed so are the taps, so the two take turns.
 */
final class CurveFit {
  private static final int MOST_SAMPLES = 1 << 17;
  private static final int COARSE_PIECES = 5;

  /** With fifteen pieces, the knots fall on the sixteen levels of a probe. */
  private static final int[] FINER_PIECES = {3, 15, 30};

  private static final int MOST_LEVELS = 96;
  private static final int LEAST_SAMPLES_A_KNOT = 8;
  private static final int ROUNDS = 3;
  private static final double STANDARD_ERRORS = 5;

  /** Unless its ends differ by this part of its swing, a curve cannot be scaled by them. */
  private static final double LEAST_RISE = 0.2;

  /**
   * One set of knots, fitted.
   *
   * @param lights from 0 at the first knot to 1 at the last
   * @param errors their standard errors
   * @param score the Bayesian information criterion
   */
  private record Trial(double[] knots, double[] lights, double[] errors, double score) {}

  private final float[] tx;
  private final float[] rx;
  private final List<Span> spans = new ArrayList<>();
  private final double low;
  private final double high;

  /** Copies the beginning of each block, with as much of tx around it as the taps reach. */
  private CurveFit(AlignedPair pair, List<Span> blocks, Fir response) {
    low = Signals.min(pair.tx());
    high = Signals.max(pair.tx());
    int margin = response.memory() + Math.abs(response.precursors());
    int perBlock =
        Math.min(
            MOST_SAMPLES / blocks.size(),
            blocks.stream().mapToInt(Span::length).max().orElseThrow());
    tx = new float[blocks.size() * (perBlock + 2 * margin)];
    rx = new float[tx.length];
    for (Span block : blocks) {
      int first = spans.size() * (perBlock + 2 * margin) + margin;
      for (int i = -margin; i < perBlock + margin; i++) {
        int n = Math.max(0, Math.min(pair.tx().length - 1, block.from() + i));
        tx[first + i] = pair.tx()[n];
        rx[first + i] = pair.rx()[n];
      }
      spans.add(new Span(first, first + Math.min(perBlock, block.length())));
    }
  }

  /**
   * Returns the curve, which is straight unless a bend is both clear in the noise and large enough
   * to matter.
   *
   * @param response the taps of a linear fit
   */
  static LedCurve of(AlignedPair pair, List<Span> blocks, Fir response) {
    return response.energy() > 0
        ? new CurveFit(pair, blocks, response).fit(response)
        : LedCurve.STRAIGHT;
  }

  private LedCurve fit(Fir linear) {
    double[] levels =
        DoubleStream.concat(
                DoubleStream.of(low, high),
                IntStream.range(0, tx.length).mapToDouble(n -> tx[n] + 0.0))
            .distinct()
            .limit(MOST_LEVELS + 1L)
            .sorted()
            .toArray();
    if (levels.length < 3) {
      return LedCurve.STRAIGHT;
    }
    Trial straight = trial(evenly(1), linear);
    Trial best = trial(levels.length <= COARSE_PIECES + 1 ? levels : evenly(COARSE_PIECES), linear);
    if (!(best.score < straight.score)) {
      return LedCurve.STRAIGHT;
    }
    List<double[]> finer = new ArrayList<>();
    IntStream.of(FINER_PIECES)
        .filter(pieces -> pieces + 1 < levels.length)
        .mapToObj(this::evenly)
        .forEach(finer::add);
    if (levels.length <= MOST_LEVELS) {
      finer.add(levels);
    }
    for (double[] knots : finer) {
      Trial trial = trial(knots, linear);
      best = trial.score < best.score ? trial : best;
    }
    for (int round = 1; round < ROUNDS && isUseful(best); round++) {
      float[] light = curve(best.knots, best.lights).apply(tx);
      Fir response =
          new FirRegression(light, spans, linear.firstLag(), linear.lastLag()).against(rx).all();
      best = trial(best.knots, response);
    }
    return isUseful(best)
        ? curve(
            best.knots,
            falls(best.lights, best.errors, STANDARD_ERRORS) ? best.lights : rising(best.lights))
        : LedCurve.STRAIGHT;
  }

  private boolean isUseful(Trial trial) {
    double swing = StatUtils.max(trial.lights) - StatUtils.min(trial.lights);
    return swing < 1 / LEAST_RISE && curve(trial.knots, trial.lights).bend() > LedCurve.NEGLIGIBLE;
  }

  private double[] evenly(int pieces) {
    return IntStream.rangeClosed(0, pieces)
        .mapToDouble(i -> i == pieces ? high : low + (high - low) * i / pieces)
        .toArray();
  }

  private LedCurve curve(double[] knots, double[] lights) {
    double[] scaled = Arrays.stream(lights).map(light -> low + (high - low) * light).toArray();
    scaled[scaled.length - 1] = high;
    return new LedCurve(knots, scaled);
  }

  /** Each knot's share of each sample of tx. */
  private float[][] shares(double[] knots) {
    float[][] shares = new float[knots.length][tx.length];
    for (int n = 0; n < tx.length; n++) {
      int found = Arrays.binarySearch(knots, tx[n]);
      int upper = Math.max(1, found >= 0 ? found : -found - 1);
      shares[upper][n] = (float) ((tx[n] - knots[upper - 1]) / (knots[upper] - knots[upper - 1]));
      shares[upper - 1][n] = 1 - shares[upper][n];
    }
    return shares;
  }

  /** How many samples a knot is in effect fitted to. */
  private double support(float[] share) {
    double sum = 0;
    for (Span span : spans) {
      for (int n = span.from(); n < span.to(); n++) {
        sum += share[n] * share[n];
      }
    }
    return sum;
  }

  private Trial trial(double[] wanted, Fir response) {
    float[][] offered = shares(wanted);
    double[] knots =
        IntStream.range(0, wanted.length)
            .filter(
                k ->
                    k == 0 || k == wanted.length - 1 || support(offered[k]) >= LEAST_SAMPLES_A_KNOT)
            .mapToDouble(k -> wanted[k])
            .toArray();
    float[][] shares = knots.length == wanted.length ? offered : shares(knots);
    Fir shape = response.withUnitEnergy();
    float[][] columns = Arrays.stream(shares).map(shape::apply).toArray(float[][]::new);
    // The first knot is dark by definition, so its place goes to the offset.
    Arrays.fill(columns[0], 1);
    double mean = Signals.mean(rx, spans.get(0));
    NormalEquations equations = new NormalEquations(knots.length);
    double[] row = new double[knots.length];
    double squares = 0;
    int count = 0;
    for (Span span : spans) {
      for (int n = span.from(); n < span.to(); n++, count++) {
        for (int k = 0; k < row.length; k++) {
          row[k] = columns[k][n];
        }
        equations.add(row, rx[n] - mean, 1);
        squares += (rx[n] - mean) * (rx[n] - mean);
      }
    }
    double[] solved = equations.solve();
    double variance = Math.max(1e-7 * squares, squares - equations.explained(solved)) / count;
    double gain = solved[knots.length - 1];
    solved[0] = 0;
    return new Trial(
        knots,
        Arrays.stream(solved).map(value -> value / gain + 0.0).toArray(),
        Arrays.stream(shares)
            .mapToDouble(share -> Math.sqrt(variance / support(share)) / Math.abs(gain))
            .toArray(),
        count * Math.log(variance) + knots.length * Math.log(count));
  }

  /** Whether the light falls anywhere by more than noise explains. */
  static boolean falls(double[] lights, double[] errors, double standardErrors) {
    for (int later = 1; later < lights.length; later++) {
      for (int k = 0; k < later; k++) {
        double noise = standardErrors * Math.hypot(errors[k], errors[later]);
        if (lights[k] - lights[later] > Math.max(LedCurve.NEGLIGIBLE, noise)) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Makes the curve monotonic: each light is midway between the most before and the least after.
   */
  static double[] rising(double[] lights) {
    int last = lights.length - 1;
    double[] rising = new double[lights.length];
    for (int k = 1; k < last; k++) {
      double middle =
          (StatUtils.max(lights, 0, k + 1) + StatUtils.min(lights, k, last + 1 - k)) / 2;
      rising[k] = Math.max(0, Math.min(1, middle));
    }
    rising[last] = 1;
    return rising;
  }
}
