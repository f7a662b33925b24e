package org.luxrig.format;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.InputException;

/** Numbers as people type and read them. */
public final class Quantities {
  private static final String NUMBER = "[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d{1,3})?";
  private static final Pattern PLAIN = Pattern.compile(NUMBER);
  private static final String PREFIXES = "pnµm kMG";
  private static final int LONGEST_LIST = 1000;

  private Quantities() {}

  /** Parses a finite decimal number. */
  public static OptionalDouble plain(String text) {
    double value = PLAIN.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }

  /** Parses {@code 2e6}, {@code 2M} or {@code 2MHz}, for the unit {@code Hz}. */
  public static OptionalDouble withUnit(String text, String unit) {
    Matcher parts =
        Pattern.compile("(" + NUMBER + ") ?([pnuµμmkKMG]?)(?i:" + Pattern.quote(unit) + ")?")
            .matcher(text.strip().replace("_", ""));
    if (!parts.matches()) {
      return OptionalDouble.empty();
    }
    String prefix = parts.group(2).replaceAll("[uμ]", "µ").replace('K', 'k');
    int power = 3 * (PREFIXES.indexOf(prefix.isEmpty() ? " " : prefix) - 4);
    return plain(new BigDecimal(parts.group(1)).scaleByPowerOfTen(power).toString());
  }

  /** Parses {@code 8,10,12}, or {@code 0:2:14} (first, step, last), or a mix of the two. */
  public static List<Double> list(String text) {
    List<Double> values = new ArrayList<>();
    for (String item : text.split(",", -1)) {
      List<BigDecimal> parts = new ArrayList<>();
      for (String part : item.split(":", -1)) {
        if (plain(part.strip()).isEmpty()) {
          throw new InputException(
              "'" + part + "' is not a number; write a list as 8,10,12 or as 0:2:14");
        }
        parts.add(new BigDecimal(part.strip()));
      }
      BigDecimal first = parts.get(0);
      BigDecimal step = parts.size() == 3 ? parts.get(1) : BigDecimal.ONE;
      double steps = parts.get(parts.size() - 1).subtract(first).doubleValue() / step.doubleValue();
      if (parts.size() > 3 || !(steps >= 0 && steps < LONGEST_LIST)) {
        throw new InputException(
            "'"
                + item
                + "' is not a range of 1 to 1,000 values; write first:step:last, as in 0:2:14");
      }
      for (int i = 0; i <= steps + 1e-9; i++) {
        values.add(first.add(step.multiply(BigDecimal.valueOf(i))).doubleValue());
      }
    }
    return values;
  }

  /** Writes a time that someone has to wait, as {@code 40 s}, {@code 12 min} or {@code 3.5 h}. */
  public static String duration(double seconds) {
    return seconds < 100
        ? Math.round(seconds) + " s"
        : seconds < 6000 ? Math.round(seconds / 60) + " min" : digits(seconds / 3600, 2) + " h";
  }

  /** Writes {@code 31.25 kHz}. */
  public static String show(double value, String unit) {
    int group = value == 0 ? 0 : (int) Math.floor(Math.log10(Math.abs(value)) / 3 + 1e-9);
    group = Math.max(-4, Math.min(3, group));
    String prefix = PREFIXES.substring(group + 4, group + 5).strip().replace('µ', 'u');
    return digits(value / Math.pow(1000, group), 4) + " " + prefix + unit;
  }

  /** Writes a number to some significant digits, without trailing zeros. */
  public static String digits(double value, int significant) {
    if (!Double.isFinite(value)) {
      return String.valueOf(value);
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(significant)).stripTrailingZeros();
    boolean plain = value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e12);
    return plain ? rounded.toPlainString() : rounded.toString().toLowerCase(Locale.ROOT);
  }
}
