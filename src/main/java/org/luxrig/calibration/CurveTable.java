package org.luxrig.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.luxrig.channel.LedCurve;
import org.luxrig.signal.Estimate;
import org.luxrig.signal.Fir;

/**
 * Takes an LED's curve from a short table of drives and readings, such as a datasheet's. With so
 * few rows none can be spared to judge a fit on, so each row is judged by its two neighbours.
 */
final class CurveTable {
  static final int LEAST_ROWS = 4;

  /** Drives that lie closer than the range over this many share a point of the curve. */
  private static final int MOST_POINTS = 64;

  /** In a table, a row's neighbours predict all but this part of the readings' variance. */
  private static final double MOST_SCATTER = 0.15;

  private static final double STANDARD_ERRORS = 4;

  private CurveTable() {}

  /** The calibration, unless the readings are no function of the drives, as in a waveform. */
  static Optional<Calibration> of(
      String origin, double[] drives, double[] readings, boolean fitCurve) {
    List<double[]> rows =
        IntStream.range(0, drives.length)
            .mapToObj(i -> new double[] {drives[i], readings[i]})
            .sorted(Comparator.comparingDouble(row -> row[0]))
            .toList();
    List<double[]> points = points(rows);
    double scatter = scatter(rows);
    double variance = StatUtils.populationVariance(readings);
    double[] first = points.get(0);
    double[] last = points.get(points.size() - 1);
    if (points.size() < LEAST_ROWS || scatter > MOST_SCATTER * variance || last[1] == first[1]) {
      return Optional.empty();
    }
    double gain = (last[1] - first[1]) / (last[0] - first[0]);
    double[] shares =
        points.stream()
            .mapToDouble(point -> (point[1] - first[1]) / (last[1] - first[1]))
            .toArray();
    double[] errors =
        points.stream()
            .mapToDouble(point -> Math.sqrt(scatter / point[2]) / Math.abs(last[1] - first[1]))
            .toArray();
    double[] lights =
        Arrays.stream(
                CurveFit.falls(shares, errors, STANDARD_ERRORS) ? shares : CurveFit.rising(shares))
            .map(share -> first[0] + share * (last[0] - first[0]))
            .toArray();
    lights[lights.length - 1] = last[0];
    LedCurve fitted =
        new LedCurve(points.stream().mapToDouble(point -> point[0]).toArray(), lights);
    LedCurve curve = fitCurve && fitted.bend() > LedCurve.NEGLIGIBLE ? fitted : LedCurve.STRAIGHT;
    SimpleRegression line = new SimpleRegression();
    rows.forEach(row -> line.addData(row[0], row[1]));
    double linearDb = decibels(line.getMeanSquareError() / variance);
    double noise =
        Math.max(1e-14 * variance, curve.isStraight() ? line.getMeanSquareError() : scatter);
    Fit fit =
        new Fit(
            curve.isStraight() ? line.getIntercept() : first[1] - gain * first[0],
            first[0],
            last[0],
            noise(noise, rows.size() - 2),
            decibels(noise / variance),
            Fit.Acquired.ALIGNED,
            FitWarnings.ofCurve(curve).stream().toList(),
            linearDb,
            List.of(
                "a table of "
                    + rows.size()
                    + " rows gives only the curve; its noise is how far each row lies from its"
                    + " neighbours' line"));
    return Optional.of(
        new Calibration(
            origin, Fir.causal(curve.isStraight() ? line.getSlope() : gain), null, fit, curve));
  }

  /** The mean drive, the mean reading and the count of each run of rows with nearly one drive. */
  private static List<double[]> points(List<double[]> rows) {
    double width = (rows.get(rows.size() - 1)[0] - rows.get(0)[0]) / MOST_POINTS;
    List<double[]> points = new ArrayList<>();
    for (int from = 0, to = 0; from < rows.size(); from = to) {
      double[] sums = new double[2];
      for (; to < rows.size() && rows.get(to)[0] <= rows.get(from)[0] + width; to++) {
        sums[0] += rows.get(to)[0];
        sums[1] += rows.get(to)[1];
      }
      points.add(new double[] {sums[0] / (to - from), sums[1] / (to - from), to - from});
    }
    return points;
  }

  /** The readings' variance about a smooth curve (Gasser, Sroka and Jennen-Steinmetz, 1986). */
  private static double scatter(List<double[]> rows) {
    double sum = 0;
    for (int i = 1; i + 1 < rows.size(); i++) {
      double[] before = rows.get(i - 1);
      double[] after = rows.get(i + 1);
      double part =
          after[0] > before[0] ? (rows.get(i)[0] - before[0]) / (after[0] - before[0]) : 0.5;
      double miss = rows.get(i)[1] - (1 - part) * before[1] - part * after[1];
      sum += miss * miss / (1 + part * part + (1 - part) * (1 - part));
    }
    return sum / (rows.size() - 2);
  }

  private static Noise noise(double variance, int freedom) {
    ChiSquaredDistribution spread = new ChiSquaredDistribution(null, freedom);
    Estimate estimate =
        new Estimate(
            variance,
            variance * freedom / spread.inverseCumulativeProbability(0.975),
            variance * freedom / spread.inverseCumulativeProbability(0.025));
    Estimate zeta = new Estimate(0, 0, Math.sqrt(estimate.high() / estimate.low() - 1));
    return new Noise(estimate, estimate, zeta, new double[] {0.5}, new double[] {variance});
  }

  private static double decibels(double ratio) {
    return 10 * Math.log10(Math.max(1e-15, ratio));
  }
}
