package org.luxrig.format;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.table.TextDecoding;
import org.luxrig.internal.table.Units;

/**
 * Finds a table's time column, and derives the sample rate from it.
 *
 * @param column its index, or -1
 * @param unitSeconds its unit, if that is known
 */
record TimeBase(int column, String name, @Nullable Double unitSeconds) {
  static final String NONE = "none";
  static final String STATED = "the rate that the file states";
  static final String STATE_THE_RATE =
      "give the rate with --rate (for a pair, --tx-rate or --rx-rate)";
  static final TimeBase ABSENT = new TimeBase(-1, "", null);

  /** Words for time, which is in seconds unless a unit follows. */
  private static final String TIME =
      "time|delay|seconds?|zeit|temps|tiempo|tempo|tijd|tid|aika|czas|čas|cas|idő|zaman|timp|waktu|χρόνος|время|час|时间|時間|時刻|시간|t";

  /** Words for time that imply no unit. */
  private static final String STAMP = "time[ _]?stamp|elapsed(?:[ _]time)?|x-axis|x_value|uptime";

  private static final Pattern NAME =
      Pattern.compile(
          "(?iu)(?:"
              + STAMP
              + "|("
              + TIME
              + "))(?:[ _/,-]*(?:in |en )?[(\\[]?([^()\\[\\]]+?)[)\\]]?)??");
  private static final Pattern INDEX =
      Pattern.compile(
          "(?i)index|n|#|sample(?:[ _]?(?:number|index|no\\.?))?|unnamed: 0|.*\\(sequence\\)");

  /** {@code averun1} is the time of the IEEE 802.11bb reference impulse responses. */
  private static final Map<String, Double> IMPLIED =
      Map.of("averun1", 1e-9, "millis", 1e-3, "micros", 1e-6, "ms", 1e-3, "us", 1e-6);

  private static final double UNCERTAINTY_TO_WARN = 1e-4;
  private static final double UNCERTAINTY_TO_REFUSE = 0.01;

  /** A rate, if there is one, and where it came from. */
  record Rate(@Nullable Double hertz, String origin) {
    static Rate stated(@Nullable Double hertz) {
      return new Rate(hertz, hertz == null ? NONE : STATED);
    }
  }

  /**
   * Finds the column that the user, or else its name or unit, says is the time.
   *
   * @param start gives the first values of a column
   */
  static TimeBase among(SourceFile source, List<String> names, IntFunction<double[]> start) {
    ReadOptions options = source.options();
    String wanted = options.timeColumn();
    if (NONE.equalsIgnoreCase(wanted)) {
      return ABSENT;
    }
    TimeBase found = ABSENT;
    if (wanted != null) {
      int column = placeOf(source, wanted, names);
      found =
          named(column, names.get(column), true)
              .orElse(new TimeBase(column, names.get(column), null));
    }
    for (int i = 0; i < names.size() && found.column < 0 && names.size() > 1; i++) {
      found = named(i, names.get(i), false).orElse(ABSENT);
    }
    for (int i = 0; i < names.size() && found.column < 0 && names.size() > 1; i++) {
      found =
          named(i, names.get(i), true)
              .filter(base -> ascends(start.apply(base.column), base.column == 0))
              .orElse(ABSENT);
    }
    String unit = options.timeUnit();
    if (unit == null || (found.column < 0 && names.size() < 2)) {
      return found;
    }
    int column = Math.max(0, found.column);
    return new TimeBase(column, names.get(column), Units.seconds(unit));
  }

  /** A column in a unit of time may also hold measured durations, or a setting. */
  private static boolean ascends(double[] values, boolean mayBeLevel) {
    return values.length > 1
        && (mayBeLevel || values[values.length - 1] > values[0])
        && IntStream.range(1, values.length).noneMatch(i -> values[i] < values[i - 1]);
  }

  private static int placeOf(SourceFile source, String wanted, List<String> names) {
    for (int i = 0; i < names.size(); i++) {
      if (wanted.equalsIgnoreCase(names.get(i))
          || wanted.equalsIgnoreCase(Units.without(names.get(i)))) {
        return i;
      }
    }
    if (wanted.matches("[1-9]\\d{0,5}") && Integer.parseInt(wanted) <= names.size()) {
      return Integer.parseInt(wanted) - 1;
    }
    throw source.refusal(
        "has no column '%s'; give --time-column a number, none, or one of: %s"
            .formatted(wanted, String.join(", ", names)));
  }

  /** Knows a time by its name, or with {@code byUnit} also by its unit alone. */
  private static Optional<TimeBase> named(int column, String name, boolean byUnit) {
    for (String reading : TextDecoding.readings(name)) {
      Matcher parts = NAME.matcher(reading);
      String unit = Units.of(reading);
      if (parts.matches() && parts.group(2) == null) {
        return Optional.of(new TimeBase(column, name, parts.group(1) == null ? null : 1.0));
      }
      Double seconds = IMPLIED.get(reading.toLowerCase(Locale.ROOT).replace("()", ""));
      if (seconds == null && parts.matches() && !reading.matches("(?i)t(h|min)")) {
        seconds = Units.seconds(parts.group(2));
      }
      if (seconds == null
          && unit != null
          && (byUnit || NAME.matcher(Units.without(reading)).matches())
          && !unit.matches("S|H|mS")) {
        seconds = Units.seconds(unit);
      }
      if (seconds == null && byUnit && reading.matches(".+[_/ ]\\p{L}?s")) {
        seconds = Units.seconds(reading.replaceFirst(".*[_/ ]", ""));
      }
      if (seconds != null) {
        return Optional.of(new TimeBase(column, name, seconds));
      }
    }
    String word = Units.without(name);
    boolean unknownUnit = byUnit && word.matches("(?iu)(?!t$)(?:" + TIME + "|" + STAMP + ")");
    return unknownUnit ? Optional.of(new TimeBase(column, name, null)) : Optional.empty();
  }

  /** Whether a column only counts the rows, given its first two values. */
  static boolean isIndex(SourceFile source, String name, double[] start) {
    return !NONE.equalsIgnoreCase(source.options().timeColumn())
        && INDEX.matcher(name).matches()
        && start.length > 1
        && start[1] - start[0] == 1;
  }

  /**
   * Turns any time and index among whole arrays into the rate of those that are as long. With an
   * array of frequencies in their place, the file is a frequency response.
   */
  static SampleFile ofArrays(SourceFile source, String format, List<Series> all) {
    List<Series> arrays =
        new ArrayList<>(all.stream().filter(one -> one.values().length > 1).toList());
    Optional<FrequencyAxis> axis = FrequencyAxis.amongArrays(source, arrays);
    if (axis.isEmpty()) {
      return ofSamples(source, format, arrays);
    }
    Series frequencies = arrays.remove(axis.get().column());
    // A saved workspace may hold a spectrum beside the samples that it was made from.
    if (arrays.stream()
        .anyMatch(
            one ->
                one.values().length > frequencies.values().length
                    || isNamedForTime(one.name())
                    || one.name().matches("(?i).*[tr]x.*"))) {
      source.warn(
          frequencies.name()
              + " holds frequencies, and is left out; to read a frequency response, save it alone");
      return ofSamples(source, format, arrays);
    }
    for (Series one : arrays) {
      if (!sameLength(one, frequencies)) {
        source.warn(one.name() + " is left out, since it is shorter than " + frequencies.name());
      }
    }
    arrays.removeIf(one -> !sameLength(one, frequencies));
    return axis.get().response(source, format, frequencies.values(), arrays);
  }

  private static SampleFile ofSamples(SourceFile source, String format, List<Series> series) {
    TimeBase base =
        among(source, series.stream().map(Series::name).toList(), i -> series.get(i).values());
    List<Series> rest =
        IntStream.range(0, series.size())
            .filter(i -> i != base.column)
            .mapToObj(series::get)
            .filter(one -> series.size() < 2 || !isIndex(source, one.name(), one.values()))
            .toList();
    if (base.column < 0) {
      return source.result(
          format, rest.stream().anyMatch(one -> one.sampleRateHz() != null) ? STATED : NONE, rest);
    }
    Series times = series.get(base.column);
    List<Series> rows = rest.stream().filter(one -> sameLength(one, times)).toList();
    if (rows.isEmpty()) {
      return source.result(format, NONE, rest);
    }
    TimedSeries timed = TimedSeries.of(source, base, times.values(), times.sampleRateHz(), rows);
    List<Series> inOrder = new ArrayList<>();
    int each = timed.series().size() / rows.size();
    int next = 0;
    for (Series one : rest) {
      if (sameLength(one, times)) {
        inOrder.addAll(timed.series().subList(next, next + each));
        next += each;
      } else {
        inOrder.add(one);
      }
    }
    return timed.with(inOrder).result(source, format);
  }

  private static boolean sameLength(Series a, Series b) {
    return a.values().length == b.values().length;
  }

  /** Whether a column's name alone says that it is the time. */
  static boolean isNamedForTime(String name) {
    return named(0, name, false).isPresent() && !name.matches("(?i)delay.*");
  }

  /**
   * The rate of times that are even, or have no unit. The file's stated rate is used where they are
   * rounded or have no unit.
   */
  Rate rate(SourceFile source, TimeColumn times, @Nullable Double statedHz) {
    if (source.options().rateHz() != null || times.count() < 2) {
      return Rate.stated(null);
    }
    boolean regular = times.even() || times.rounded();
    Double unit =
        unitSeconds == null && statedHz != null && regular ? unitOf(times, statedHz) : unitSeconds;
    if (statedHz != null
        && (times.rounded() || times.coarse())
        && times.allows(1 / (statedHz * (unit == null ? 1 : unit)))) {
      return Rate.stated(statedHz);
    }
    if (unit == null) {
      if (statedHz != null && times.even()) {
        if (times.rateHz(1) != 1) {
          source.warn(
              name
                  + " is read as the time, though its step is not the stated one; give"
                  + " --time-column none if it holds samples");
        }
        return Rate.stated(statedHz);
      }
      source.warn(
          ("%s is read as the time%s, but has no known unit, so there is no rate; give"
                  + " --time-unit, or --time-column none if it holds samples")
              .formatted(
                  name, regular ? "" : ", which is uneven at sample " + times.worstSample()));
      return new Rate(null, name + ", in an unknown unit");
    }
    if (!regular || (times.rounded() && times.rateUncertainty() > UNCERTAINTY_TO_REFUSE)) {
      throw source.refusal(
          name
              + " is rounded too coarsely to give the rate; export more digits, or "
              + STATE_THE_RATE);
    }
    double rateHz = times.rateHz(unit);
    if (!(rateHz > 0 && Double.isFinite(rateHz))) {
      throw source.refusal(name + " gives no possible rate; " + STATE_THE_RATE);
    }
    if (times.rateUncertainty() > UNCERTAINTY_TO_WARN) {
      source.warn(
          "%s is rounded or jitters, so the rate may be off by %s ppm; if you know it, %s"
              .formatted(
                  name, Quantities.digits(1e6 * times.rateUncertainty(), 2), STATE_THE_RATE));
    }
    if (statedHz != null && Math.abs(statedHz / rateHz - 1) > UNCERTAINTY_TO_REFUSE) {
      source.warn(
          "states a rate of %s, but %s gives %s, which is used; check --time-unit, or %s"
              .formatted(
                  Quantities.show(statedHz, "Hz"),
                  name,
                  Quantities.show(rateHz, "Hz"),
                  STATE_THE_RATE));
    }
    return new Rate(rateHz, name + ", in units of " + Quantities.show(unit, "s"));
  }

  /** The unit in which the times agree with a stated rate, if there is one. */
  private static @Nullable Double unitOf(TimeColumn times, double statedHz) {
    for (double unit : new double[] {1, 1e-3, 1e-6, 1e-9, 1e-12}) {
      if (Math.abs(times.rateHz(unit) / statedHz - 1) < 0.1) {
        return unit;
      }
    }
    return null;
  }
}
