package org.luxrig.format;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.table.Units;

/** Separates the alternating minima and maxima that an oscilloscope saves in peak-detect mode. */
final class PeakPairs {
  /** Fewer pairs could all be in order by chance. */
  private static final int FEWEST = 8;

  private PeakPairs() {}

  /** Tells extremes from plain samples that share a rounded time two by two. */
  static boolean alternateIn(List<Series> series) {
    return IntStream.of(1, -1)
        .anyMatch(
            sign ->
                series.stream().allMatch(one -> stepsNeverFall(one.values(), 0, sign))
                    && !series.stream().allMatch(one -> stepsNeverFall(one.values(), 1, sign))
                    && series.get(0).values().length >= 2 * FEWEST);
  }

  private static boolean stepsNeverFall(double[] values, int first, int sign) {
    for (int i = first; i + 1 < values.length; i += 2) {
      if (sign * (values[i + 1] - values[i]) < 0) {
        return false;
      }
    }
    return true;
  }

  /** Three series for each one, with a warning. Half a pair at the end is left out. */
  static List<Series> split(SourceFile source, List<Series> series, @Nullable Double pairRateHz) {
    source.warn(
        "its rows are pairs of a minimum and a maximum, as peak detection saves them, so each"
            + " channel is read as its minimum, maximum and midpoint; for true samples, record in"
            + " the normal mode");
    return series.stream()
        .flatMap(
            one ->
                Stream.of(
                    combined(one, "minimum", Math::min),
                    combined(one, "maximum", Math::max),
                    combined(one, "midpoint", (a, b) -> (a + b) / 2)))
        .map(one -> one.at(pairRateHz))
        .toList();
  }

  private static Series combined(Series pairs, String word, DoubleBinaryOperator combine) {
    double[] values = new double[pairs.values().length / 2];
    Arrays.setAll(
        values, i -> combine.applyAsDouble(pairs.values()[2 * i], pairs.values()[2 * i + 1]));
    String unit = Units.of(pairs.name());
    String name =
        Units.without(pairs.name()) + " " + word + (unit == null ? "" : " (" + unit + ")");
    return new Series(name, values, null, pairs.unit());
  }
}
