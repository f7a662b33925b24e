package org.luxrig.format;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.luxrig.InputException;
import org.luxrig.internal.table.SizeLimits;

/** Resamples series whose rows are unevenly spaced in time. */
final class UnevenRows {
  private static final double MOST_SAMPLES_SUGGESTED = 1e7;

  /** Samples in the shortest pulse of an export of transitions, at the suggested rate. */
  private static final int SAMPLES_PER_PULSE = 4;

  private final SourceFile source;
  private final String name;
  private final double unitSeconds;
  private final double[] times;
  private final List<Series> series;
  private final boolean held;

  /** Takes the time column's name, unit and values, and refuses times that do not advance. */
  UnevenRows(
      SourceFile source, String name, double unitSeconds, double[] times, List<Series> series) {
    this.source = source;
    this.name = name;
    this.unitSeconds = unitSeconds;
    this.times = times;
    this.series = series;
    held =
        areTransitions(series)
            || series.stream().allMatch(one -> isLogicChannel(one) && hasTwoLevels(one));
    for (int i = 0; i < times.length; i++) {
      if (!Double.isFinite(times[i]) || (i > 0 && times[i] < times[i - 1])) {
        throw source.refusal(
            ("%s does not rise evenly at sample %s, where it %s. Save one run to a file; if the"
                 + " rows are evenly spaced and only the times are off, give --time-column none and"
                 + " --rate")
                .formatted(name, i + 1, Double.isFinite(times[i]) ? "falls" : "is " + times[i]));
      }
    }
  }

  /** Whether every row but the last changes a level, as in a logic analyser's export. */
  static boolean areTransitions(List<Series> series) {
    int rows = series.isEmpty() ? 0 : series.get(0).values().length;
    return rows > 3
        && IntStream.range(1, rows - 1)
            .allMatch(i -> series.stream().anyMatch(one -> one.values()[i] != one.values()[i - 1]))
        && series.stream().allMatch(UnevenRows::hasTwoLevels);
  }

  private static boolean isLogicChannel(Series one) {
    return one.name().matches("Channel \\d+");
  }

  private static boolean hasTwoLevels(Series one) {
    return Arrays.stream(one.values()).distinct().limit(3).count() <= 2;
  }

  /** The refusal for a user who gave no rate. */
  InputException withoutRate(int worstSample) {
    return source.refusal(
        ("%s does not rise evenly at sample %s, so the rows have no single rate. To resample them,"
                + " give a rate, such as --rate %s (for a pair, --tx-rate or --rx-rate). %s")
            .formatted(name, worstSample, suggestedRate(), span()));
  }

  private String span() {
    double seconds = spanSeconds();
    boolean counted = unitSeconds == 1 && Arrays.stream(times).allMatch(time -> time % 1 == 0);
    return "Read in units of %s, the times span %s; if that is wrong, give --time-unit%s"
        .formatted(
            Quantities.show(unitSeconds, "s"),
            seconds < 100 ? Quantities.show(seconds, "s") : Quantities.duration(seconds),
            counted ? ", as ms for millis() or us for micros()" : "");
  }

  private double spanSeconds() {
    return (times[times.length - 1] - times[0]) * unitSeconds;
  }

  /** A round rate that keeps the detail of a typical step, or of the shortest pulse. */
  private String suggestedRate() {
    double[] steps =
        IntStream.range(1, times.length)
            .mapToDouble(i -> (times[i] - times[i - 1]) * unitSeconds)
            .filter(step -> step > 0)
            .sorted()
            .toArray();
    if (steps.length == 0) {
      return "1k";
    }
    double step = held ? steps[0] / SAMPLES_PER_PULSE : steps[steps.length / 2];
    double least = Math.min(1 / step, MOST_SAMPLES_SUGGESTED / spanSeconds());
    double decade = Math.pow(10, Math.floor(Math.log10(least)));
    double rateHz =
        DoubleStream.of(1, 2, 5)
            .map(digit -> digit * decade)
            .filter(round -> round >= 0.999 * least)
            .findFirst()
            .orElse(10 * decade);
    return rateHz < 1 ? Quantities.digits(rateHz, 1) : Quantities.show(rateHz, "").replace(" ", "");
  }

  /** The series at a rate, with a warning that says how they were made. */
  List<Series> at(double rateHz) {
    double samples = Math.rint(spanSeconds() * rateHz);
    if (!(samples >= 2 && samples <= SizeLimits.SAMPLES)) {
      throw source.refusal(
          String.format(
              Locale.ROOT,
              "resampling at %s would give %,.0f sample(s), and a series has from 2 to %,d; give"
                  + " another rate, such as %s. %s",
              Quantities.show(rateHz, "Hz"),
              samples,
              SizeLimits.SAMPLES,
              suggestedRate(),
              span()));
    }
    SizeLimits.check(source.path(), (long) samples, series.size());
    source.warn(
        "%s is uneven, so its %s rows are resampled to %s samples at %s, with %s. %s"
            .formatted(
                name,
                times.length,
                (long) samples,
                Quantities.show(rateHz, "Hz"),
                held ? "each level held until the next row" : "straight lines between rows",
                span()));
    double period = 1 / (rateHz * unitSeconds);
    return series.stream()
        .map(
            one ->
                new Series(
                    one.name(), means(one.values(), period, (int) samples), rateHz, one.unit()))
        .toList();
  }

  /** The mean over each period. Values at instants would miss a pulse between two of them. */
  private double[] means(double[] values, double period, int samples) {
    double[] means = new double[samples];
    int row = 0;
    for (int n = 0; n < samples; n++) {
      double from = n * period;
      double to = n == samples - 1 ? elapsed(times.length - 1) : (n + 1) * period;
      for (double at = from; at < to; ) {
        while (elapsed(row + 1) <= at) {
          row++;
        }
        double end = Math.min(to, elapsed(row + 1));
        double part = ((at + end) / 2 - elapsed(row)) / (elapsed(row + 1) - elapsed(row));
        double level = held ? values[row] : values[row] + part * (values[row + 1] - values[row]);
        means[n] += level * ((end - at) / (to - from));
        at = end;
      }
    }
    return means;
  }

  private double elapsed(int row) {
    return times[row] - times[0];
  }
}
