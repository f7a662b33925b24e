package org.luxrig.format;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.table.TextDecoding;
import org.luxrig.internal.table.Units;

/**
 * Finds the column of frequencies that makes a table a frequency response.
 *
 * @param unitHz its unit, if the name states one
 */
record FrequencyAxis(int column, String name, @Nullable Double unitHz) {
  private static final String WORD =
      "fr[eé](?:q|[ck][uvw])[\\p{L}.]*|stimulus|omega|ω|częstotliwość|taajuus|частота|频率|頻率|周波数|주파수|f";
  private static final Pattern NAME =
      Pattern.compile(
          "(?iu)[!#%\\s]*(?:\\w+\\.)*(?:\\p{L}+[ _](?=freq))?(?:"
              + WORD
              + ")(?:[ _]?(?:axis|vec(?:tor)?|list|points))?");
  private static final Pattern UNIT =
      Pattern.compile(
          "(?i).*?(?:^|[ _/,(\\[]|freq|frequency|f)([kmgt]?hz|hertz|rad/s(?:ec)?)[)\\]]?");

  /** As in {@code Noise (dBm/Hz)}, or {@code Gain at 10 kHz}. */
  private static final Pattern OTHER_QUANTITY =
      Pattern.compile("(?i).*([(\\[].+/|db.?/|\\d ).*hz.*");

  private static final Pattern RESPONSE =
      Pattern.compile("(?i).*(gain|mag|ampl|phase|resp|db|s21|out).*");

  /**
   * Finds the axis, unless the frequencies are themselves what was measured.
   *
   * @param start gives the first values of a column
   */
  static Optional<FrequencyAxis> among(
      SourceFile source, List<String> names, IntFunction<double[]> start) {
    for (int i = 0; i < names.size(); i++) {
      Optional<FrequencyAxis> axis = named(source, i, names.get(i));
      if (axis.isPresent()) {
        boolean first =
            IntStream.range(0, i)
                .allMatch(n -> TimeBase.isIndex(source, names.get(n), start.apply(n)));
        boolean response = names.stream().anyMatch(name -> RESPONSE.matcher(name).matches());
        boolean worded = NAME.matcher(names.get(i)).lookingAt() && names.get(i).length() > 1;
        double[] values = start.apply(i);
        boolean varies = Arrays.stream(values).anyMatch(value -> value != values[0]);
        if (sweeps(values) ? first || response : first && worded && response && varies) {
          return axis;
        }
      } else if (TimeBase.isNamedForTime(names.get(i))) {
        break;
      }
    }
    return Optional.empty();
  }

  /** Finds the axis among whole arrays, whose order means nothing. */
  static Optional<FrequencyAxis> amongArrays(SourceFile source, List<Series> arrays) {
    return IntStream.range(0, arrays.size())
        .boxed()
        .flatMap(i -> named(source, i, arrays.get(i).name()).stream())
        .filter(axis -> sweeps(arrays.get(axis.column).values()))
        .findFirst();
  }

  private static Optional<FrequencyAxis> named(SourceFile source, int column, String name) {
    Matcher unit = UNIT.matcher(name);
    if (unit.matches() && !OTHER_QUANTITY.matcher(name).matches()) {
      return Optional.of(new FrequencyAxis(column, name, hertz(unit.group(1))));
    }
    // PicoScope may call its time a frequency, and then gives it a unit of time.
    boolean timed =
        Units.of(name) != null
            || source.options().timeUnit() != null
            || source.options().timeColumn() != null;
    boolean worded = TextDecoding.readings(name).stream().anyMatch(NAME.asMatchPredicate());
    return worded && !timed ? Optional.of(new FrequencyAxis(column, name, null)) : Optional.empty();
  }

  /** People write {@code mhz} for megahertz, so the case of a prefix says little. */
  static double hertz(String unit) {
    return switch (unit.toLowerCase(Locale.ROOT).charAt(0)) {
      case 'k' -> 1e3;
      case 'm' -> unit.equals("mHz") ? 1e-3 : 1e6;
      case 'g' -> 1e9;
      case 't' -> 1e12;
      case 'r' -> 1 / (2 * Math.PI);
      default -> 1;
    };
  }

  private static boolean sweeps(double[] values) {
    double sign = Math.signum(values[values.length - 1] - values[0]);
    return sign != 0
        && IntStream.range(1, values.length).allMatch(i -> sign * (values[i] - values[i - 1]) >= 0);
  }

  /** The response at these values of the axis. */
  SampleFile response(SourceFile source, String format, double[] axis, List<Series> series) {
    if (series.isEmpty()) {
      throw source.refusal(
          "holds the frequencies "
              + name
              + ", but no real values at them; save a gain beside them, and the phase if you have"
              + " it, as abs(H) and angle(H)");
    }
    if (!Arrays.stream(axis).allMatch(Double::isFinite)) {
      throw source.refusal(name + " has a frequency that is NaN or infinite; delete that row");
    }
    boolean angular = name.matches("(?iu).*(omega|ω).*");
    if (unitHz == null) {
      source.warn(
          "%s names no unit, so it is read in %s; if it is not, name it as in 'Frequency (MHz)'"
              .formatted(name, angular ? "rad/s" : "Hz"));
    }
    if (source.options().rateHz() != null) {
      source.warn("is a frequency response, so the rate that was given does not apply");
    }
    double scale = Objects.requireNonNullElse(unitHz, hertz(angular ? "rad/s" : "Hz"));
    return new SampleFile(
        source.path(),
        series.stream().map(one -> one.at(null)).toList(),
        format,
        TimeBase.NONE,
        source.result(format, TimeBase.NONE, series).warnings(),
        Arrays.stream(axis).map(value -> Units.tidy(value * scale)).toArray());
  }
}
