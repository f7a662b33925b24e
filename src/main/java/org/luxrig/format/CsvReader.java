package org.luxrig.format;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.luxrig.InputException;

/** Reads a table of numbers, with any titles above it and the last of them as its header. */
final class CsvReader {
  private static final Pattern UNIT =
      Pattern.compile("|-|[(\\[].*[)\\]]|[pnuμmk]?[sVAW]|(?i:sec(ond)?s?|volts?)");
  private static final Pattern DAMAGED_NUMBER =
      Pattern.compile("(?i)n/?a|#.+[!?]|#n/a|\\D{0,12}\\d+[.,]\\d{2,}\\D{0,3}");
  private static final Pattern DECIMAL = Pattern.compile("[-+]?\\d+(,\\d+)?([eE][-+]?\\d+)?");

  private final Path path;
  private final List<String> lines;
  private final CsvDialect dialect;
  private final int firstRow;

  private CsvReader(Path path, List<String> lines, CsvDialect dialect) {
    this.path = path;
    this.lines = lines;
    this.dialect = dialect;
    firstRow =
        IntStream.range(0, lines.size())
            .filter(i -> dialect.numbers(lines.get(i)) != null)
            .findFirst()
            .orElseThrow(
                () ->
                    new InputException(
                        path
                            + ": holds no rows of plain numbers; give a MAT v5, .npy or CSV file of"
                            + " samples, with any units in its header"));
  }

  static List<Series> read(Path path, String text) {
    if (text.indexOf('\0') >= 0) {
      throw new InputException(path + ": not a MAT v5, .npy or CSV file; save it as one of those");
    }
    List<String> lines =
        Normalizer.normalize(text, Normalizer.Form.NFKC).replace('\u2212', '-').lines().toList();
    CsvReader reader = new CsvReader(path, lines, CsvDialect.of(lines));
    return (reader.isOneColumnOfDecimals()
            ? new CsvReader(path, lines, new CsvDialect(";", true, Set.of()))
            : reader)
        .table();
  }

  /** {@code 0,25} is two whole numbers or one decimal. A header, or a zero in front, tells. */
  private boolean isOneColumnOfDecimals() {
    List<String> rows =
        lines.stream().skip(firstRow).map(String::strip).filter(line -> !line.isEmpty()).toList();
    if (!dialect.separator().equals(",")
        || !rows.stream().allMatch(row -> DECIMAL.matcher(row).matches())
        || rows.stream().noneMatch(row -> row.contains(","))) {
      return false;
    }
    Pattern telling = Pattern.compile("^-0,|,0\\d|[eE]|^[^,]*$");
    return titleCells(titleAbove(firstRow)).size() == 1
        || rows.stream().anyMatch(row -> telling.matcher(row).find());
  }

  private List<Series> table() {
    List<double[]> rows = rows();
    int width = rows.get(0).length;
    List<String> header = header(width);
    if (header.isEmpty() && width > Math.max(rows.size(), 16)) {
      return Series.ofMatrix("row", rows.size(), width, (row, column) -> rows.get(row)[column]);
    }
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < width; i++) {
      int column = i;
      // pandas leaves the name of its index column empty.
      String name = header.isEmpty() ? "column" + (i + 1) : header.get(i);
      series.add(
          new Series(
              name.isEmpty() ? "index" : name,
              rows.stream().mapToDouble(row -> row[column]).toArray(),
              null));
    }
    return series;
  }

  private List<double[]> rows() {
    int last = lines.size() - 1;
    while (dialect.numbers(lines.get(last)) == null && !lines.get(last).matches("\\W*\\d.*")) {
      last--; // a footer, such as "End of data"
    }
    List<double[]> rows = new ArrayList<>();
    for (int i = firstRow; i <= last; i++) {
      String line = lines.get(i);
      double[] row = dialect.numbers(line);
      if (row != null && (rows.isEmpty() || row.length == rows.get(0).length)) {
        rows.add(row);
      } else if (!dialect.cells(line).isEmpty() && !line.matches("\\s*(#\\s|%).*")) {
        throw notARow(i, rows.get(0).length);
      }
    }
    return rows;
  }

  private InputException notARow(int index, int width) {
    String line = lines.get(index);
    return new InputException(
        "%s:%s: '%s' is not a row of %s number(s) like the others; correct or delete it"
            .formatted(
                path, index + 1, line.length() > 60 ? line.substring(0, 57) + "..." : line, width));
  }

  /** The columns' names with any row of units joined to them, or none. */
  private List<String> header(int width) {
    int line = titleAbove(firstRow);
    List<String> names = titleCells(line);
    List<String> above = titleCells(titleAbove(line));
    boolean belowNames = above.size() >= width;
    // A first row with a bad cell must not pass for a header, or every sample would shift by one.
    if (names.size() == width
        && names.stream()
            .anyMatch(
                cell ->
                    DAMAGED_NUMBER.matcher(cell).matches()
                        || (belowNames && dialect.number(cell).isPresent()))) {
      throw notARow(line, width);
    }
    if (belowNames && names.stream().allMatch(cell -> UNIT.matcher(cell).matches())) {
      return IntStream.range(0, width)
          .mapToObj(
              i ->
                  i < names.size()
                          && !names.get(i).matches("-?")
                          && !above.get(i).matches(".*[)\\]]")
                      ? above.get(i) + " (" + names.get(i).replaceAll("[()\\[\\]]", "") + ")"
                      : above.get(i))
          .toList();
    }
    return names.size() >= width ? names : List.of();
  }

  /** The nearest line above that is not blank, or -1. */
  private int titleAbove(int index) {
    int line = index - 1;
    while (line >= 0 && dialect.cells(lines.get(line)).isEmpty()) {
      line--;
    }
    return line;
  }

  private List<String> titleCells(int index) {
    return index < 0
        ? List.of()
        : dialect.cells(lines.get(index).replaceFirst("^\\s*[#%]\\s*(?=\\w[^!?/]*$)", ""));
  }
}
