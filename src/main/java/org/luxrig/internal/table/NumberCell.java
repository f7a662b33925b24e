package org.luxrig.internal.table;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as it stands in a cell: {@code 0.5}, {@code 0,5 ms}, {@code 10k} or {@code A0:512}.
 *
 * @param number as Java writes it
 * @param symbol the unit with its prefix, or nothing
 */
public record NumberCell(String label, String number, String symbol) {
  private static final int LONGEST = 400;
  private static final Pattern PARTS =
      Pattern.compile(
          "(?:(\\p{L}[^:=]{0,40}?)\\s*[:=]\\s*)?([-+]?+(?:[\\d.,][\\d.,' ’]*(?<!"
              + " )(?:[eE][-+]?\\d{1,3})?|(?i:nan|inf(?:inity)?|ovf)))\\s?("
              + Units.SYMBOL
              + "|"
              + Units.SPELLED
              + ")?");
  private static final Pattern PLAIN = Pattern.compile("[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE].*)?");
  private static final Pattern GROUPED =
      Pattern.compile("[-+]?[1-9]\\d{0,2}(?:[,' ’]\\d{3})+(?:\\.\\d*)?");

  /** Parses a cell, or gives null. With {@code grouped}, marks may stand between thousands. */
  public static @Nullable NumberCell of(String text, boolean decimalComma, boolean grouped) {
    if (text.isEmpty() || text.length() > LONGEST) {
      return null;
    }
    Matcher parts = PARTS.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    String number = parts.group(2);
    if (decimalComma) {
      number = number.replace('.', ';').replace(',', '.').replace(';', ',');
    }
    if (Character.isLetter(number.charAt(number.length() - 1))) {
      number = "NaN";
    } else if (!PLAIN.matcher(number).matches()) {
      if (!grouped || !GROUPED.matcher(number).matches()) {
        return null;
      }
      number = number.replaceAll("[,' ’]", "");
    }
    return new NumberCell(
        Objects.requireNonNullElse(parts.group(1), ""),
        number,
        Units.symbol(Objects.requireNonNullElse(parts.group(3), "")));
  }

  /** Parses a bare number with either decimal mark, or refuses the line that it stands on. */
  public static double plain(TableSource source, long line, String text) {
    try {
      return JavaDoubleParser.parseDouble(text.replace(',', '.'));
    } catch (NumberFormatException e) {
      if (text.matches("(?i)[-+]?(nan|inf)")) {
        return Double.NaN;
      }
      throw source.refusal(
          line, "'" + TextDecoding.excerpt(text) + "' is not a number; correct or delete the row");
    }
  }

  /** The value, counted in units of ten to a power if the cell names a unit. */
  double in(int power) {
    int shift = symbol.isEmpty() ? 0 : Units.power(symbol) - (unit().isEmpty() ? 0 : power);
    return shift == 0 || number.equals("NaN")
        ? JavaDoubleParser.parseDouble(number)
        : new BigDecimal(number).scaleByPowerOfTen(shift).doubleValue();
  }

  /** The unit without its prefix, or nothing. */
  public String unit() {
    return Units.base(symbol);
  }
}
