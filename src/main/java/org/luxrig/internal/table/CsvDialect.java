package org.luxrig.internal.table;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A table's separator and decimal mark, with which lines are split into cells and numbers. This is
 * hand-written because no CSV library detects those two, which is most of the job.
 *
 * @param separator a space stands for any run of white space
 * @param grouped whether marks may stand between thousands
 * @param mixed whether the other mark is a decimal one too
 */
public record CsvDialect(char separator, boolean decimalComma, boolean grouped, boolean mixed) {
  /** What the Arduino serial monitor puts before each line. */
  private static final Pattern STAMP = Pattern.compile("^\\s*[\\d:.]{0,15} ?-> ?");

  private static final Pattern SPACE_AFTER_LABEL = Pattern.compile("\\s*([:=])\\s+");
  private static final Pattern AFTER_NUMBER = Pattern.compile(Units.SYMBOL + "|" + Units.SPELLED);
  private static final Pattern BRACKETED = Pattern.compile("[(\\[].*[)\\]]");

  public CsvDialect(char separator, boolean decimalComma, boolean grouped) {
    this(separator, decimalComma, grouped, false);
  }

  /** The cells of a line, without quotes, or empty ones at its end. */
  public List<String> cells(String line) {
    String text = line.contains("->") ? STAMP.matcher(line).replaceFirst("") : line;
    text = withoutTerminator(text);
    if (separator == ' ') {
      text = SPACE_AFTER_LABEL.matcher(text.strip().replace('\t', ' ')).replaceAll("$1");
    }
    List<String> cells = new ArrayList<>();
    boolean quoted = false;
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      if (i == text.length() || (text.charAt(i) == separator && !quoted)) {
        add(cells, unquoted(text.substring(start, i).strip()));
        start = i + 1;
      } else if (text.charAt(i) == '"') {
        quoted = !quoted;
      }
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  /** A sketch may end each line with another separator than the one between its numbers. */
  private String withoutTerminator(String line) {
    String text = line.stripTrailing();
    char last = text.isEmpty() ? separator : text.charAt(text.length() - 1);
    return last != separator && ",;|".indexOf(last) >= 0
        ? text.substring(0, text.length() - 1)
        : line;
  }

  /** Between spaces, a unit belongs to the number or the name before it. */
  private void add(List<String> cells, String cell) {
    if (separator != ' ') {
      cells.add(cell);
    } else if (!cell.isEmpty()) {
      String before = cells.isEmpty() ? "" : cells.get(cells.size() - 1);
      if (!before.isEmpty()
          && !Character.isDigit(cell.charAt(cell.length() - 1))
          && ((AFTER_NUMBER.matcher(cell).matches() && number(before) != null)
              || (BRACKETED.matcher(cell).matches() && !BRACKETED.matcher(before).find()))) {
        cells.set(cells.size() - 1, before + " " + cell);
      } else {
        cells.add(cell);
      }
    }
  }

  private static String unquoted(String cell) {
    return cell.length() > 1 && cell.startsWith("\"") && cell.endsWith("\"")
        ? cell.substring(1, cell.length() - 1).replace("\"\"", "\"").strip()
        : cell;
  }

  @Nullable NumberCell number(String cell) {
    NumberCell number = NumberCell.of(cell, decimalComma, grouped);
    return number == null && mixed ? NumberCell.of(cell, !decimalComma, false) : number;
  }

  /** The number in a row's column, or null. */
  @Nullable NumberCell number(List<String> cells, int column) {
    return column < cells.size() ? number(cells.get(column)) : null;
  }

  public String describe(int columns) {
    String between =
        switch (separator) {
          case ',' -> "commas";
          case ';' -> "semicolons";
          case '\t' -> "tabs";
          case '|' -> "bars";
          default -> "spaces";
        };
    return (columns == 1 ? "one column" : "parted by " + between)
        + ", decimal "
        + (decimalComma ? "comma" : "point");
  }
}
