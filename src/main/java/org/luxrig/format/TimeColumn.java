package org.luxrig.format;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.InputException;

/** Turns a time or index column into the sample rate of the series beside it. */
final class TimeColumn {
  /** {@code averun1} is the time, in ns, of the IEEE 802.11bb reference impulse responses. */
  private static final Pattern NAME =
      Pattern.compile(
          "(?i)(?:t|time|delay|seconds?|(averun1))(?:[ _/]*[(\\[]?([pnuµμm]?s)(?:ec)?[)\\]]?)?");

  private static final Pattern INDEX = Pattern.compile("(?i)index|n|sample|#");

  private TimeColumn() {}

  static List<Series> apply(Path path, List<Series> series) {
    if (series.size() < 2) {
      return series;
    }
    for (Series column : series) {
      double[] times = column.values();
      Matcher name = NAME.matcher(column.name());
      boolean counts = INDEX.matcher(column.name()).matches() && times[1] - times[0] == 1;
      if (name.matches() || counts) {
        Double rate = counts ? null : rateHz(path, column, name);
        return series.stream()
            .filter(one -> !one.equals(column))
            .map(
                one ->
                    new Series(
                        one.name(),
                        one.values(),
                        one.values().length == times.length ? rate : null))
            .toList();
      }
    }
    return series;
  }

  private static double rateHz(Path path, Series column, Matcher name) {
    double[] times = column.values();
    double step = (times[times.length - 1] - times[0]) / (times.length - 1);
    for (int i = 1; i < times.length; i++) {
      if (!(Math.abs(times[i] - times[i - 1] - step) < 0.5 * step)) {
        throw new InputException(
            ("%s: %s does not rise evenly at sample %d. If samples are missing, record again;"
                    + " if the times are only rounded, delete that column and give the rate")
                .formatted(path, column.name(), i + 1));
      }
    }
    String unit = name.group(2) != null ? name.group(2) : name.group(1) != null ? "ns" : "s";
    double seconds = Quantities.withUnit("1" + unit.toLowerCase(Locale.ROOT), "s").orElseThrow();
    return Double.parseDouble(Quantities.digits(1 / (step * seconds), 12));
  }
}
