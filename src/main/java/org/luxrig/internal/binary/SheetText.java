package org.luxrig.internal.binary;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Writes the cells of a sheet as text with tabs, so that each line has the number of its row. */
final class SheetText implements Workbook.ElementSink {
  private static final int MOST_ROWS = 1 << 20;
  private static final int MOST_COLUMNS = 1 << 14;
  private static final Pattern COUNT = Pattern.compile("\\d{1,9}");
  private static final Pattern LIKE_THOUSANDS = Pattern.compile("-?\\d{1,3}\\.\\d{3}");
  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");
  private static final Pattern SEPARATOR = Pattern.compile("[,;|\"]");
  private static final LocalDateTime DAY_ZERO = LocalDateTime.of(1899, 12, 30, 0, 0);
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("HH:mm:ss.SSS", Locale.ROOT);

  private final List<String> strings;
  private final List<Boolean> dateStyles;
  private final char decimalMark;
  private final Writer text;
  private long charactersLeft;
  private int row;
  private int column;
  private int line = 1;
  private int tabs;
  private boolean anyDigit;

  SheetText(
      List<String> strings,
      List<Boolean> dateStyles,
      char decimalMark,
      long xmlBytes,
      Writer text) {
    this.strings = strings;
    this.dateStyles = dateStyles;
    this.decimalMark = decimalMark;
    this.text = text;
    // A few bytes of XML can name a long string or a far cell any number of times.
    charactersLeft = 2L * MOST_ROWS + 4 * xmlBytes;
  }

  @Override
  public void accept(XMLStreamReader xml) throws XMLStreamException, IOException {
    if (xml.getLocalName().equals("row")) {
      String stated = Workbook.attribute(xml, "r");
      int next = stated.isEmpty() ? row + 1 : count(stated);
      if (next <= row || next > MOST_ROWS) {
        throw new IOException("the row after row " + row + " is out of order");
      }
      row = next;
      column = 0;
    } else if (xml.getLocalName().equals("c")) {
      int next = columnOf(Workbook.attribute(xml, "r"));
      if (row == 0 || next <= column || next > MOST_COLUMNS) {
        throw new IOException("a cell of row " + row + " is out of order");
      }
      column = next;
      put(cell(xml));
    }
  }

  /** Ends the last line, and tells whether any cell had a digit. */
  boolean finish() {
    write("\n");
    return anyDigit;
  }

  private int columnOf(String reference) {
    int number = 0;
    for (int i = 0; i < Math.min(4, reference.length()) && reference.charAt(i) >= 'A'; i++) {
      number = 26 * number + reference.charAt(i) - 'A' + 1;
    }
    return number == 0 ? column + 1 : number;
  }

  private static int count(String digits) {
    return COUNT.matcher(digits).matches() ? Integer.parseInt(digits) : -1;
  }

  private String cell(XMLStreamReader xml) throws XMLStreamException, IOException {
    String type = Workbook.attribute(xml, "t");
    int style = count(Workbook.attribute(xml, "s"));
    String value = Workbook.content(xml).strip();
    if (value.isEmpty()) {
      return value;
    }
    return switch (type) {
      case "", "n" ->
          style >= 0 && style < dateStyles.size() && dateStyles.get(style)
              ? date(value)
              : number(value);
      case "s" -> words(shared(count(value)));
      // Unquoted, an error such as #N/A would turn its row into a comment.
      case "e" -> quoted(words(value));
      default -> words(value);
    };
  }

  private String shared(int index) throws IOException {
    if (index < 0 || index >= strings.size()) {
      throw new IOException("a cell of row " + row + " names a string that is missing");
    }
    return strings.get(index);
  }

  /** A fourth decimal shows that the mark in 1.234 does not group thousands. */
  private String number(String value) {
    return (LIKE_THOUSANDS.matcher(value).matches() ? value + "0" : value)
        .replace('.', decimalMark);
  }

  /** A date is stored in days, which under the name Time would be taken for seconds. */
  private String date(String value) throws IOException {
    try {
      double days = Double.parseDouble(value);
      LocalDateTime time = DAY_ZERO.plus(Duration.ofMillis(Math.round(days * 86_400_000)));
      return (days < 1 ? "" : time.toLocalDate() + " ") + TIME.format(time);
    } catch (NumberFormatException e) {
      throw new IOException("a date in row " + row + " is not a number", e);
    }
  }

  private static String words(String value) {
    String plain = CONTROL.matcher(value).replaceAll(" ").strip();
    return !plain.startsWith("#") && SEPARATOR.matcher(plain).find() ? quoted(plain) : plain;
  }

  private static String quoted(String value) {
    return '"' + value.replace("\"", "\"\"") + '"';
  }

  private void put(String cell) throws IOException {
    if (cell.isEmpty()) {
      return;
    }
    tabs = line < row ? 0 : tabs;
    String padded = "\n".repeat(row - line) + "\t".repeat(column - 1 - tabs) + cell;
    charactersLeft -= padded.length();
    if (charactersLeft < 0) {
      throw new IOException("by row " + row + " its text is far longer than its size allows");
    }
    write(padded);
    line = row;
    tabs = column - 1;
    anyDigit = anyDigit || cell.chars().anyMatch(Character::isDigit);
  }

  /** A fault in writing is unchecked, so that it is not taken for damage to the workbook. */
  private void write(String part) {
    try {
      text.write(part);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
