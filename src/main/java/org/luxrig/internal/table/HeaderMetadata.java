package org.luxrig.internal.table;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The sample rate, length and units that a file's header or scalar variables state. */
public final class HeaderMetadata {
  private static final Pattern RATE =
      Pattern.compile(
          "(?:fs|sr|srate|fsamp(?:le)?|rate|sampl(?:e|ing)(?:rate|freq(?:uency)?))(?:hz)?");
  private static final Pattern INTERVAL =
      Pattern.compile(
          "dt|ts|deltat|[xt]?inc(?:rement)?|(?:sampl(?:e|ing)|time|t)?interval|sampl(?:e|ing)period|time(?:step|increment)");
  private static final Pattern COUNT =
      Pattern.compile(
          "(?:record|memory)length|segmentsize|(?:n|num|numberof|data|total)?(?:points|samples)");
  private static final Pattern VERTICAL_UNITS = Pattern.compile("(?i)(?:vertical|y) ?units?:?");
  private static final Pattern POINT_FORMAT = Pattern.compile("(?i)(?:point format|pt fmt):?");
  private static final int LONGEST = 200;

  private @Nullable Double rateHz;
  private boolean conflict;
  private boolean envelope;
  private long samples;
  private List<String> units = List.of();

  /** Notes {@code key,value} in neighbouring cells, and {@code key: value} in one. */
  boolean noteAcross(List<String> cells) {
    if (cells.size() > 1 && VERTICAL_UNITS.matcher(cells.get(0)).matches()) {
      units = cells.subList(1, cells.size());
    }
    if (cells.size() > 1 && POINT_FORMAT.matcher(cells.get(0)).matches()) {
      envelope = cells.get(1).matches("(?i)env(elope)?");
    }
    boolean any = false;
    for (int i = 0; i < cells.size(); i++) {
      String[] pair = cells.get(i).split("[:=]", 2);
      if (pair.length == 2 && !pair[1].isBlank()) {
        any |= note(pair[0], pair[1]);
      } else if (i + 1 < cells.size()) {
        any |= note(pair[0], cells.get(i + 1));
      }
    }
    return any;
  }

  /** Notes a value as it was written, and tells whether its key means anything here. */
  boolean note(String key, String text) {
    if (key.length() > LONGEST || text.length() > LONGEST) {
      return false;
    }
    NumberCell cell =
        NumberCell.of(
            // Owon writes seconds as S.
            text.strip().replaceFirst("(?<=\\d)S$", "s"),
            text.contains(",") && !text.matches(".*(\\.|[1-9]\\d*(,000)+\\b).*"),
            true);
    if (cell == null) {
      return false;
    }
    return note(cell.symbol().isEmpty() ? key : Units.without(key.strip()), cell.in(0));
  }

  public boolean note(String key, double value) {
    String word = Units.without(key.strip()).toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
    String unit = Objects.requireNonNullElse(Units.of(key.strip()), "");
    if (!(value > 0 && Double.isFinite(value))) {
      return false;
    }
    if (RATE.matcher(word).matches()) {
      state(value * Math.pow(10, Units.power(unit)));
    } else if (INTERVAL.matcher(word).matches()) {
      state(Units.tidy(1 / (value * Objects.requireNonNullElse(Units.seconds(unit), 1.0))));
    } else if (COUNT.matcher(word).matches()) {
      samples = (long) value;
    } else {
      return false;
    }
    return true;
  }

  private void state(double statedHz) {
    if (rateHz == null) {
      rateHz = Double.isFinite(statedHz) ? statedHz : null;
    } else {
      conflict |= Math.abs(statedHz / rateHz - 1) > 1e-3;
    }
  }

  public @Nullable Double rateHz() {
    return conflict ? null : rateHz;
  }

  /** The unit of a series, counted from 0, if one is listed. */
  public @Nullable String unit(int series) {
    return series < units.size() && units.get(series).matches(Units.SYMBOL)
        ? units.get(series)
        : null;
  }

  /** Whether the rows are said to be minima and maxima in turn. */
  public boolean envelope() {
    return envelope;
  }

  /** The number of samples, or 0. */
  public long samples() {
    return samples;
  }

  /** Whether the file states several rates that disagree. */
  public boolean ratesDisagree() {
    return conflict;
  }
}
