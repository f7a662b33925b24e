package org.luxrig.internal.table;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.InputException;

/** Finds the separator and the decimal mark from the first lines of a file. */
public final class DialectSearch {
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|', ' ');
  private static final int LINES_SAMPLED = 200;
  private static final int CHARACTERS_SAMPLED = 1000;
  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?\\d+(,\\d+)?([eE][-+]?\\d+)?( ?" + Units.SYMBOL + ")?");
  private static final Pattern NUMBER =
      Pattern.compile(
          "(?:\\p{L}[^:=]*[:=]\\s*)?[-+]?([\\d.,' ’]*\\d)([eE][-+]?\\d+)? ?(?:"
              + Units.SYMBOL
              + ")?");
  private static final Pattern EITHER_WAY = Pattern.compile("[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern GROUPED =
      Pattern.compile("[1-9]\\d{0,2}(?:([.,' ’])\\d{3})(?:\\1\\d{3})*(?:(?!\\1)[.,]\\d+)?");

  private final TableSource source;
  private final List<String> lines;

  private DialectSearch(TableSource source, List<String> lines) {
    this.source = source;
    this.lines = lines;
  }

  public static CsvDialect in(TableSource source, List<String> head) {
    DialectSearch search =
        new DialectSearch(
            source,
            head.stream()
                .filter(line -> !line.isBlank())
                .map(line -> line.substring(0, Math.min(line.length(), CHARACTERS_SAMPLED)))
                .toList());
    char separator = search.separator();
    if (separator == ',' && search.isOneColumnBeforeSemicolons()) {
      separator = ';';
    }
    return separator == ',' && search.isOneColumnOfDecimals()
        ? new CsvDialect(';', true, false)
        : search.withMarks(separator);
  }

  /** The last lines, which are furthest from any titles. */
  static <T> List<T> sample(List<T> lines) {
    return lines.subList(Math.max(0, lines.size() - LINES_SAMPLED), lines.size());
  }

  /** The separator that gives the most rows of whole numbers. A tie goes to the most common one. */
  private char separator() {
    char best = ',';
    double most = 0;
    for (char separator : SEPARATORS) {
      CsvDialect dialect = new CsvDialect(separator, false, false);
      double pure = 0;
      double withText = 0;
      for (String line : sample(lines)) {
        List<String> cells = dialect.cells(line);
        boolean parted = separator != ',' && cells.size() > 1;
        long numbers = cells.stream().filter(cell -> isNumber(cell, parted)).count();
        long others = cells.stream().filter(cell -> !cell.isEmpty()).count() - numbers;
        boolean split =
            cells.stream()
                .anyMatch(
                    cell ->
                        !isNumber(cell, parted)
                            && cell.matches(".*\\d ?[;\t|].*|.*[;\t|] ?-?\\d.*"));
        if (numbers > 0 && others == 0) {
          pure++;
        } else if (numbers > 0) {
          withText += (split ? 0.1 : 0.5) + 0.4 * numbers / (numbers + others);
        }
      }
      // A table's rows are all of one kind or all of the other, so a title never tips the scale.
      double score = Math.max(pure, withText);
      if (score > most + 1e-9) {
        most = score;
        best = separator;
      }
    }
    return best;
  }

  private static boolean isNumber(String cell, boolean parted) {
    // Unless something else parts the line, the space in 1 234 parts two columns.
    boolean grouped = parted || !cell.matches("[-+\\d .,]* [\\d.,]*") || cell.matches(".*\\d,\\d+");
    return NumberCell.of(cell, false, grouped) != null
        || NumberCell.of(cell, true, grouped) != null;
  }

  /** {@code 0,25;} is one decimal, unless a header or the zeros show two whole numbers. */
  private boolean isOneColumnBeforeSemicolons() {
    List<String> rows =
        sample(lines).stream().map(String::strip).filter(row -> row.matches("[-+]?\\d.*")).toList();
    if (rows.stream().noneMatch(row -> row.endsWith(";"))
        || !rows.stream().allMatch(row -> DECIMAL.matcher(row.replaceFirst(";+$", "")).matches())) {
      return false;
    }
    Character given = source.decimalMark();
    if (given != null) {
      return given == ',';
    }
    List<String> fractions =
        rows.stream()
            .filter(row -> row.contains(","))
            .map(row -> row.replaceAll(".*,(\\d+).*", "$1"))
            .toList();
    return !lines.get(0).strip().matches("\\p{L}\\w*, ?\\p{L}\\w*;?")
        && (fractions.stream().noneMatch(digits -> digits.endsWith("0"))
            || fractions.stream().anyMatch(digits -> digits.matches("0\\d+"))
            || fractions.stream().map(String::length).distinct().count() == 1);
  }

  /**
   * {@code 0,25} is two whole numbers or one decimal. A header, or the way that zeros are written,
   * tells.
   */
  private boolean isOneColumnOfDecimals() {
    List<String> stripped = lines.stream().map(String::strip).toList();
    int first = (int) stripped.stream().takeWhile(line -> !DECIMAL.matcher(line).matches()).count();
    List<String> rows =
        stripped.stream().skip(first).filter(line -> line.matches("[-+]?[\\d.].*")).toList();
    Character given = source.decimalMark();
    if ((given != null && given == '.')
        || rows.isEmpty()
        || !rows.stream().allMatch(row -> DECIMAL.matcher(row).matches())
        || stripped.stream().limit(first).filter(line -> line.matches("[-+]?[\\d.].*")).count()
            > 1) {
      return false;
    }
    if (given != null) {
      return true;
    }
    List<String> fractions =
        rows.stream()
            .filter(row -> row.contains(","))
            .map(row -> row.substring(row.indexOf(',') + 1))
            .toList();
    int titles =
        first == 0 ? 0 : new CsvDialect(',', false, false).cells(stripped.get(first - 1)).size();
    if (fractions.isEmpty()
        || rows.stream().anyMatch(row -> row.startsWith("-0,") || row.matches(".*,0\\d.*"))) {
      return !fractions.isEmpty();
    }
    // A spreadsheet writes a fixed number of decimals, or else drops the zeros at their end.
    boolean trimmed = fractions.stream().noneMatch(digits -> digits.endsWith("0"));
    boolean fixed = fractions.stream().map(String::length).distinct().count() == 1;
    if (titles == 2) {
      return false;
    }
    if (fractions.stream().anyMatch(digits -> !digits.matches("\\d+"))) {
      return true;
    }
    if (!trimmed && !fixed) {
      return false;
    }
    boolean whole =
        rows.stream()
            .skip(1)
            .limit(Math.max(0, rows.size() - 2))
            .anyMatch(row -> !row.contains(","));
    boolean decimals = titles == 1 || (trimmed && whole);
    if (!(titles == 1 && trimmed && !fixed)) {
      source.warn(
          decimals
              ? "'%s' is read as one number; if it is two, give --decimal point"
                  .formatted(withComma(rows))
              : "'%s' is read as two numbers; if it is one, give --decimal comma"
                  .formatted(withComma(rows)));
    }
    return decimals;
  }

  private static String withComma(List<String> rows) {
    return rows.stream().filter(row -> row.contains(",")).findFirst().orElseThrow();
  }

  /** What the numbers of one column show of their marks. */
  private static final class Marks {
    int points;
    int commas;
    boolean grouped;
    boolean hundreds;

    /** A number that can be read either way, or nothing. */
    String open = "";

    void note(String digits, boolean exponent) {
      if (!exponent && EITHER_WAY.matcher(digits).matches()) {
        open = digits;
      } else if (digits.indexOf('.') < 0 && digits.indexOf(',') < 0 && digits.length() <= 3) {
        hundreds |= digits.length() == 3;
      } else {
        boolean point = NumberCell.of(digits, false, true) != null;
        boolean comma = NumberCell.of(digits, true, true) != null;
        points += point && !comma ? 1 : 0;
        commas += comma && !point ? 1 : 0;
        grouped |= !exponent && GROUPED.matcher(digits).matches();
      }
    }

    boolean decided() {
      return points + commas > 0;
    }
  }

  private Collection<Marks> marksByColumn(char separator) {
    CsvDialect plain = new CsvDialect(separator, false, false);
    Map<Integer, Marks> columns = new TreeMap<>();
    for (String line : lines) {
      List<String> cells = plain.cells(line);
      // The value after a key is a setting, which a spreadsheet may have left as it was.
      boolean setting =
          cells.size() > 1
              && cells.get(0).matches("\\p{L}[\\p{L} ]{5,}")
              && !lines.get(lines.size() - 1).startsWith(cells.get(0));
      for (int i = setting ? 2 : 0; i < cells.size(); i++) {
        Matcher number = NUMBER.matcher(cells.get(i));
        if (number.matches()) {
          columns
              .computeIfAbsent(i, unused -> new Marks())
              .note(number.group(1), number.group(2) != null);
        }
      }
    }
    return columns.values();
  }

  /**
   * Lets the cells that can be read in only one way decide for those, such as 1,234, that cannot.
   */
  private CsvDialect withMarks(char separator) {
    Character given = source.decimalMark();
    if (given != null) {
      return new CsvDialect(separator, given == ',', true);
    }
    Collection<Marks> columns = marksByColumn(separator);
    int points = columns.stream().mapToInt(marks -> marks.points).sum();
    int commas = columns.stream().mapToInt(marks -> marks.commas).sum();
    boolean decided = points + commas > 0;
    boolean comma =
        decided ? commas > points : columns.stream().anyMatch(marks -> marks.open.contains(","));
    boolean grouped = columns.stream().anyMatch(marks -> marks.grouped);
    boolean mixed = points > 0 && commas > 0;
    String doubtful = "";
    for (Marks marks : columns) {
      if (marks.open.contains(comma ? "." : ",")) {
        // 998 beside 1,002 in a file of decimal points shows that its commas group thousands.
        if (decided && (marks.hundreds || marks.grouped)) {
          grouped = true;
        } else if (marks.decided()) {
          mixed = true;
        } else if (grouped || !comma) {
          throw ambiguous(marks.open);
        } else {
          mixed = true;
          doubtful = marks.open;
        }
      } else if (!decided && !marks.open.isEmpty()) {
        if (marks.hundreds && (comma || separator == ';')) {
          throw ambiguous(marks.open);
        }
        doubtful = comma && separator != ';' ? marks.open : doubtful;
      }
    }
    if (!doubtful.isEmpty()) {
      if (grouped) {
        throw ambiguous(doubtful);
      }
      source.warn(
          "the mark in '%s' is read as a decimal one; if it groups thousands, give --decimal %s"
              .formatted(doubtful, doubtful.contains(",") ? "point" : "comma"));
    }
    return new CsvDialect(separator, comma, grouped, mixed && !grouped);
  }

  private InputException ambiguous(String number) {
    return source.refusal(
        "the mark in '%s' may be a decimal one, or may group thousands; give --decimal comma or --decimal point"
            .formatted(number));
  }
}
