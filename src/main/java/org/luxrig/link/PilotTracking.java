package org.luxrig.link;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.luxrig.signal.Span;

/** Follows a slowly changing gain or offset from noisy measurements at the pilots. */
final class PilotTracking {
  private PilotTracking() {}

  /**
   * Returns a value for every chip. A straight line is fitted first. Each measurement's departure
   * from it is kept only as far as the departures exceed their noise (James-Stein shrinkage), so a
   * steady link is not made noisier by tracking it.
   *
   * @param variances the noise variance of each measurement
   */
  static float[] follow(List<Span> places, double[] values, double[] variances, int chips) {
    SimpleRegression line = new SimpleRegression();
    for (int i = 0; i < values.length; i++) {
      line.addData(places.get(i).centre(), values[i]);
    }
    double[] departures = new double[values.length];
    Arrays.setAll(departures, i -> values[i] - line.predict(places.get(i).centre()));
    double chiSquare =
        IntStream.range(0, values.length)
            .mapToDouble(i -> departures[i] * departures[i] / variances[i])
            .sum();
    double kept = chiSquare > values.length ? 1 - values.length / chiSquare : 0;
    double[] knots = new double[values.length];
    Arrays.setAll(knots, i -> values[i] - (1 - kept) * departures[i]);
    float[] track = new float[chips];
    for (int i = 0; i + 1 < knots.length; i++) {
      double from = places.get(i).centre();
      double to = places.get(i + 1).centre();
      double slope = (knots[i + 1] - knots[i]) / (to - from);
      for (int n = i == 0 ? 0 : (int) from; n < (i + 2 == knots.length ? chips : (int) to); n++) {
        // Far beyond the last pilots, as behind a long blockage, the value is held.
        track[n] =
            (float)
                (knots[i] + slope * Math.max(2 * (from - to), Math.min(3 * (to - from), n - from)));
      }
    }
    return track;
  }
}
