package org.luxrig.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;

/**
 * The layout of a table's typical row: which cells hold numbers, and their labels.
 *
 * @param columns the places of those cells, in rising order
 */
public record RowShape(CsvDialect dialect, int[] columns, List<String> labels) {
  /** What is wrong where LTspice has exported several runs. */
  public static final String SECOND_RUN =
      "a second run of a .step starts here; select one step, and export it again";

  public static RowShape of(CsvDialect dialect, List<List<String>> head) {
    List<List<String>> rows =
        DialectSearch.sample(
            head.stream()
                .filter(cells -> cells.stream().anyMatch(cell -> dialect.number(cell) != null))
                .toList());
    // In a short file the titles may outnumber the rows, so only its later half votes.
    rows = rows.subList(rows.size() > 4 ? rows.size() / 2 : 0, rows.size());
    int width = rows.stream().mapToInt(List::size).max().orElse(0);
    IntStream.Builder columns = IntStream.builder();
    List<String> labels = new ArrayList<>();
    for (int column = 0; column < width; column++) {
      List<String> found = new ArrayList<>();
      for (List<String> cells : rows) {
        NumberCell cell = dialect.number(cells, column);
        if (cell != null) {
          found.add(cell.label());
        }
      }
      if (2 * found.size() >= rows.size() && !isSetting(dialect, rows, column)) {
        columns.add(column);
        labels.add(found.stream().sorted().toList().get(found.size() / 2));
      }
    }
    return new RowShape(dialect, columns.build().toArray(), labels);
  }

  /**
   * Whether a column holds the values of settings, which stand between their keys and units left of
   * the table.
   */
  private static boolean isSetting(CsvDialect dialect, List<List<String>> rows, int column) {
    return column == 1
        && rows.stream()
            .allMatch(
                cells ->
                    cells.size() > 3
                        && dialect.number(cells, 0) == null
                        && dialect.number(cells, 2) == null)
        && rows.stream()
            .anyMatch(
                cells ->
                    cells.get(0).isEmpty()
                        || new HeaderMetadata().note(cells.get(0), cells.get(1)));
  }

  public int width() {
    return columns.length;
  }

  /** The numbers of a row of this shape, or null for any other line. */
  public NumberCell @Nullable [] parse(List<String> cells) {
    NumberCell[] row = new NumberCell[columns.length];
    int found = 0;
    boolean afterKey = false;
    for (int i = 0; i < cells.size(); i++) {
      NumberCell cell = dialect.number(cells.get(i));
      if (found < row.length && columns[found] == i) {
        if (cell == null || !cell.label().equals(labels.get(found))) {
          return null;
        }
        row[found++] = cell;
        afterKey = false;
      } else if (cell != null && !afterKey) {
        return null;
      } else {
        afterKey = cell == null && !cells.get(i).isEmpty();
      }
    }
    return found == row.length && found > 0 ? row : null;
  }

  /** The cells of a line that stand in the columns of numbers. Those that it lacks are empty. */
  List<String> within(List<String> cells) {
    return Arrays.stream(columns).mapToObj(i -> i < cells.size() ? cells.get(i) : "").toList();
  }

  /** The cells of a line, with those in the columns of numbers emptied. */
  public List<String> beside(List<String> cells) {
    return IntStream.range(0, cells.size())
        .mapToObj(i -> Arrays.binarySearch(columns, i) < 0 ? cells.get(i) : "")
        .toList();
  }

  /**
   * Whether a line has a time and no samples, as oscilloscopes write at the edges of the screen.
   */
  boolean isTimeAlone(String line) {
    List<String> cells = dialect.cells(line);
    return width() > 1
        && dialect.separator() != ' '
        && cells.size() == columns[0] + 1
        && dialect.number(cells, columns[0]) != null
        && line.chars().filter(c -> c == dialect.separator()).count() >= columns[width() - 1];
  }

  public InputException notARow(TableSource source, long number, String line) {
    if (line.startsWith("Step Information")) {
      return source.refusal(number, SECOND_RUN);
    }
    if (parse(dialect.cells(line)) != null) {
      return source.refusal(
          number,
          "the units in '%s' do not fit those above it; give every cell its unit, or put the unit in the header"
              .formatted(TextDecoding.excerpt(line)));
    }
    CsvDialect other = new CsvDialect(dialect.separator(), !dialect.decimalComma(), true);
    CsvDialect grouped = new CsvDialect(dialect.separator(), dialect.decimalComma(), true);
    boolean marks =
        Stream.of(other, grouped)
                .anyMatch(one -> new RowShape(one, columns, labels).parse(one.cells(line)) != null)
            || (width() == 1 && line.matches("[-+]?\\d+,\\d+"));
    return source.refusal(
        number,
        "'%s' is not a row of %s number(s) like the others; correct or delete it%s"
            .formatted(
                TextDecoding.excerpt(line),
                width(),
                marks ? ", or name the decimal mark with --decimal" : ""));
  }
}
