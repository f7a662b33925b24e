package org.luxrig.internal.table;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.List;

/** Parses lines into rows of numbers, and checks that each column keeps to one unit. */
public final class RowParser {
  private final RowShape shape;
  private final String[] units;
  private final int[] powers;
  private final boolean[] stated;
  private final boolean[] bare;
  private final boolean[] prefixed;
  private final boolean labelled;
  private final char[] digits = new char[64];

  /** Takes the columns' units from their names, or else from the first cell that has one. */
  public RowParser(RowShape shape, List<String> names) {
    this.shape = shape;
    int width = shape.width();
    units = new String[width];
    powers = new int[width];
    stated = new boolean[width];
    bare = new boolean[width];
    prefixed = new boolean[width];
    labelled = shape.labels().stream().anyMatch(label -> !label.isEmpty());
    for (int i = 0; i < width; i++) {
      String unit = names.isEmpty() ? null : Units.of(names.get(i));
      stated[i] = unit != null;
      String symbol = unit == null ? "" : Units.symbol(unit);
      // Minutes and hours are no power of ten, so cells in seconds do not fit them.
      boolean known = symbol.matches(Units.SYMBOL) || Units.seconds(symbol) != null;
      units[i] = known ? Units.base(symbol) : "";
      powers[i] = Units.power(symbol);
    }
  }

  /** A column's name, with the unit that its cells have shown. */
  public String withUnit(int column, String name) {
    return stated[column] || units[column].isEmpty() ? name : name + " (" + units[column] + ")";
  }

  /** Fills {@code row} if the line is one. */
  public boolean parse(String line, double[] row) {
    NumberCell[] cells = shape.parse(shape.dialect().cells(line));
    if (cells == null) {
      return false;
    }
    for (int i = 0; i < row.length; i++) {
      NumberCell cell = cells[i];
      row[i] = cell.in(powers[i]);
      String unit = cell.unit();
      if (!unit.isEmpty()) {
        if (!units[i].isEmpty() && !sameUnit(units[i], unit)) {
          return false;
        }
        units[i] = unit;
        prefixed[i] |= !stated[i] && !unit.equals(cell.symbol());
      }
      bare[i] |= cell.symbol().isEmpty() && row[i] != 0 && !Double.isNaN(row[i]);
      // Beside "2 ms", a bare 3 may be in seconds or in milliseconds.
      if (bare[i] && prefixed[i]) {
        return false;
      }
    }
    return true;
  }

  private static boolean sameUnit(String a, String b) {
    return a.equalsIgnoreCase(b)
        || (a.matches("s|sec") && b.matches("s|sec"))
        || (a.matches("°|deg") && b.matches("°|deg"));
  }

  /**
   * The same for a line of plain numbers only, without allocating. Other lines are for {@link
   * #parse}.
   */
  public boolean parsePlain(char[] line, int from, int to, double[] row) {
    char separator = shape.dialect().separator();
    char mark = shape.dialect().decimalComma() ? ',' : '.';
    int[] columns = shape.columns();
    int found = 0;
    int at = from;
    for (int column = 0; at < to && !labelled; column++) {
      while (at < to && isPadding(line[at], separator)) {
        at++;
      }
      boolean quoted = at < to && line[at] == '"';
      at += quoted ? 1 : 0;
      int length = 0;
      for (; at < to && (quoted || line[at] != separator) && length < digits.length; at++) {
        char c = line[at];
        if (!((c >= '0' && c <= '9')
            || c == mark
            || c == '-'
            || c == '+'
            || c == 'e'
            || c == 'E')) {
          break;
        }
        digits[length++] = c == mark ? '.' : c;
      }
      if (quoted && (at == to || line[at++] != '"')) {
        return false;
      }
      int end = at;
      while (at < to && isPadding(line[at], separator)) {
        at++;
      }
      if (at < to && (separator == ' ' ? at == end : line[at++] != separator)) {
        return false;
      }
      if (length > 0
          && !(found < row.length && columns[found] == column && convert(length, row, found++))) {
        return false;
      }
    }
    if (found < row.length) {
      return false;
    }
    for (int i = 0; i < row.length; i++) {
      bare[i] |= row[i] != 0;
    }
    return true;
  }

  private static boolean isPadding(char c, char separator) {
    return c == ' ' || (c == '\t' && separator != '\t');
  }

  private boolean convert(int length, double[] row, int column) {
    try {
      row[column] = JavaDoubleParser.parseDouble(digits, 0, length);
    } catch (NumberFormatException e) {
      return false;
    }
    return !prefixed[column];
  }
}
