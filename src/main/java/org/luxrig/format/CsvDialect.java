package org.luxrig.format;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a table's lines part into cells and numbers. No library finds the separator and the decimal
 * mark, and those are most of the job.
 *
 * @param separator a regular expression
 * @param textColumns the columns that hold labels rather than samples
 */
record CsvDialect(String separator, boolean decimalComma, Set<Integer> textColumns) {
  private static final List<String> SEPARATORS = List.of(",", ";", "\t", "\\|", "\\s+");
  private static final String OUTSIDE_QUOTES = "(?=(?:[^\"]*+\"[^\"]*+\")*+[^\"]*+$)";
  private static final int LINES_SAMPLED = 200;

  /** The dialect in which most of the last lines are numbers. Of equals, the plainest wins. */
  static CsvDialect of(List<String> lines) {
    List<String> sample = lines.subList(Math.max(0, lines.size() - LINES_SAMPLED), lines.size());
    List<CsvDialect> plain =
        SEPARATORS.stream()
            .flatMap(
                separator ->
                    Stream.of(false, true).map(comma -> new CsvDialect(separator, comma, Set.of())))
            .toList();
    Comparator<CsvDialect> byRows = Comparator.comparingLong(dialect -> dialect.rowsIn(sample));
    CsvDialect best = Collections.max(plain, byRows);
    if (best.rowsIn(sample) > 0) {
      return best;
    }
    // A wrong separator also leaves text, but fewer numbers.
    return Collections.max(
        plain.stream().map(dialect -> dialect.withTextColumnsOf(sample)).toList(),
        Comparator.comparingLong(
            dialect ->
                sample.stream()
                    .map(dialect::numbers)
                    .mapToLong(row -> row == null ? 0 : row.length)
                    .sum()));
  }

  private long rowsIn(List<String> lines) {
    return lines.stream().filter(line -> numbers(line) != null).count();
  }

  /** A column with digits in it is not a label but damaged numbers, such as {@code 0.5 V}. */
  private CsvDialect withTextColumnsOf(List<String> lines) {
    List<List<String>> rows =
        lines.stream()
            .map(this::allCells)
            .filter(cells -> cells.stream().anyMatch(cell -> number(cell).isPresent()))
            .toList();
    int width = rows.stream().mapToInt(List::size).max().orElse(0);
    Set<Integer> text =
        IntStream.range(0, width)
            .filter(
                i ->
                    rows.stream()
                        .noneMatch(
                            cells ->
                                i < cells.size()
                                    && cells.get(i).matches("[-+]?\\d+\\D*|.*\\d[.,]\\d.*")))
            .filter(
                i ->
                    rows.stream()
                        .noneMatch(cells -> i < cells.size() && number(cells.get(i)).isPresent()))
            .boxed()
            .collect(Collectors.toSet());
    return new CsvDialect(separator, decimalComma, text);
  }

  /** The cells of a line, without quotes, labels, or empty ones at its end. */
  List<String> cells(String line) {
    List<String> all = allCells(line);
    return textColumns.isEmpty()
        ? all
        : IntStream.range(0, all.size())
            .filter(i -> !textColumns.contains(i))
            .mapToObj(all::get)
            .toList();
  }

  private List<String> allCells(String line) {
    List<String> cells = new ArrayList<>();
    String trimmed = separator.equals("\t") ? line : line.strip();
    for (String part :
        trimmed.split(line.indexOf('"') < 0 ? separator : separator + OUTSIDE_QUOTES, -1)) {
      cells.add(part.replace("\"", "").strip());
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  /** The number in a cell. What is written as not finite is NaN. */
  OptionalDouble number(String cell) {
    OptionalDouble value = Quantities.plain(decimalComma ? cell.replace(',', '.') : cell);
    return value.isEmpty() && cell.matches("(?i)[-+]?(nan|inf|infinity)")
        ? OptionalDouble.of(Double.NaN)
        : value;
  }

  /** The numbers of a line that has nothing else, or null. */
  double @Nullable [] numbers(String line) {
    List<String> cells = cells(line);
    double[] row = new double[cells.size()];
    for (int i = 0; i < row.length; i++) {
      OptionalDouble value = number(cells.get(i));
      if (value.isEmpty()) {
        return null;
      }
      row[i] = value.getAsDouble();
    }
    return row.length == 0 ? null : row;
  }
}
