package org.luxrig.internal.response;

import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A gain, and perhaps a phase, at each measured frequency.
 *
 * @param logGains natural logarithms of amplitude ratios
 * @param phases in radians
 */
record BodeCurve(double[] frequenciesHz, double[] logGains, double @Nullable [] phases) {
  /** 120 dB below the peak, so that a gain of zero has a logarithm. */
  private static final double DEEPEST = Math.log(1e-6);

  private static final int MOST_POLES = 4;

  /** This response as an output, relative to an input at the same frequencies. */
  BodeCurve over(BodeCurve input) {
    return new BodeCurve(
        frequenciesHz,
        less(logGains, input.logGains),
        phases == null || input.phases == null ? phases : less(phases, input.phases));
  }

  private static double[] less(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] - b[i]).toArray();
  }

  /** The first point at each frequency from zero up, in rising order, with a peak gain of 1. */
  BodeCurve normalised() {
    Map<Double, Integer> points = new TreeMap<>();
    for (int i = 0; i < frequenciesHz.length; i++) {
      if (frequenciesHz[i] >= 0 && logGains[i] < Double.POSITIVE_INFINITY) {
        points.putIfAbsent(Math.abs(frequenciesHz[i]), i);
      }
    }
    double[] gains = at(points.values(), logGains);
    double peak = Arrays.stream(gains).max().orElse(0);
    return new BodeCurve(
        at(points.values(), frequenciesHz),
        Arrays.stream(gains).map(gain -> Math.max(DEEPEST, gain - peak)).toArray(),
        phases == null ? null : at(points.values(), phases));
  }

  private static double[] at(Collection<Integer> points, double[] values) {
    return points.stream().mapToDouble(i -> values[i]).toArray();
  }

  double lowestHz() {
    return frequenciesHz[0];
  }

  double highestHz() {
    return frequenciesHz[frequenciesHz.length - 1];
  }

  /**
   * The logarithm of the gain at any frequency. Below the band it is level. Above, it follows the
   * fewest equal poles that fall as far as the band's top octave does.
   */
  DoubleUnaryOperator logGain() {
    double top = measuredLogGain(highestHz());
    double fall = Math.max(0, measuredLogGain(highestHz() / 2) - top);
    double poles = Math.max(1, Math.min(MOST_POLES, Math.ceil(fall / Math.log(2) - 0.1)));
    // Each pole's inverse power gain is linear in the frequency's square, and is 1 at the top.
    double growth = Math.min(1, (1 - Math.exp(-2 * fall / poles)) / 0.75);
    return hertz ->
        hertz <= highestHz()
            ? measuredLogGain(hertz)
            : top - poles / 2 * Math.log1p(growth * (Math.pow(hertz / highestHz(), 2) - 1));
  }

  /** Straight lines on a Bode plot. */
  private double measuredLogGain(double hertz) {
    int found = Arrays.binarySearch(frequenciesHz, Math.max(hertz, lowestHz()));
    if (found >= 0) {
      return logGains[found];
    }
    int above = -found - 1;
    double low = frequenciesHz[above - 1];
    double high = frequenciesHz[above];
    double part = low == 0 ? hertz / high : Math.log(hertz / low) / Math.log(high / low);
    return logGains[above - 1] + part * (logGains[above] - logGains[above - 1]);
  }
}
