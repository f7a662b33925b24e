package org.luxrig.format;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;

/**
 * Reads a table of numbers, with any titles above it and the last of them as its header. No library
 * finds the separator and the decimal mark, and those are most of the job.
 */
final class CsvReader {
  private static final int LINES_SAMPLED = 200;
  private static final String OUTSIDE_QUOTES = "(?=(?:[^\"]*+\"[^\"]*+\")*+[^\"]*+$)";

  private final Path path;
  private final String separator;
  private final boolean decimalComma;

  private CsvReader(Path path, String separator, boolean decimalComma) {
    this.path = path;
    this.separator = separator;
    this.decimalComma = decimalComma;
  }

  static List<Series> read(Path path, String text) {
    if (text.indexOf('\0') >= 0) {
      throw new InputException(path + ": not a MAT v5, .npy or CSV file; save it as one of those");
    }
    String[] lines = text.replace('\u2212', '-').split("\n", -1);
    return dialect(path, lines).table(lines);
  }

  /** The dialect in which most of the last lines are numbers. Commas win a tie as separators. */
  private static CsvReader dialect(Path path, String[] lines) {
    List<String> sample =
        Arrays.stream(lines).skip(Math.max(0, lines.length - LINES_SAMPLED)).toList();
    CsvReader best = new CsvReader(path, ",", false);
    long bestCount = 0;
    for (String separator : List.of(",", ";", "\t", "\\|", "\\s+")) {
      for (boolean decimalComma : new boolean[] {false, true}) {
        CsvReader reader = new CsvReader(path, separator, decimalComma);
        long count = sample.stream().filter(line -> reader.numbers(line) != null).count();
        if (count > bestCount) {
          bestCount = count;
          best = reader;
        }
      }
    }
    return best.separator.equals(",") && best.isOneColumnOfDecimals(lines)
        ? new CsvReader(path, ";", true)
        : best;
  }

  /** {@code 0,25} is two whole numbers or one decimal. A header, or a zero in front, tells. */
  private boolean isOneColumnOfDecimals(String[] lines) {
    int first = firstRow(lines);
    List<String> rows =
        Arrays.stream(lines).skip(first).map(String::strip).filter(l -> !l.isEmpty()).toList();
    Pattern decimal = Pattern.compile("[-+]?\\d+(,\\d+)?([eE][-+]?\\d+)?");
    if (!rows.stream().allMatch(row -> decimal.matcher(row).matches())
        || rows.stream().noneMatch(row -> row.contains(","))) {
      return false;
    }
    Pattern telling = Pattern.compile("^-0,|,0\\d|[eE]|^[^,]*$");
    return header(lines, first).size() == 1
        || rows.stream().anyMatch(r -> telling.matcher(r).find());
  }

  private List<Series> table(String[] lines) {
    int first = firstRow(lines);
    List<double[]> rows = new ArrayList<>();
    int last = lines.length - 1;
    while (last > first
        && !lines[last].matches("\\W*\\d.*")
        && !lines[last].matches("(?i)\\W*(nan|inf).*")) {
      last--; // a footer, such as "End of data"
    }
    for (int i = first; i <= last; i++) {
      double[] row = numbers(lines[i]);
      if (row == null && (cells(lines[i]).isEmpty() || lines[i].matches("\\s*(#\\s|%).*"))) {
        continue;
      }
      if (row == null || (!rows.isEmpty() && row.length != rows.get(0).length)) {
        String shown = lines[i].length() > 60 ? lines[i].substring(0, 57) + "..." : lines[i];
        throw new InputException(
            "%s:%d: '%s' is not a row of %d number(s) like those above it; correct or delete it"
                .formatted(path, i + 1, shown, rows.get(0).length));
      }
      rows.add(row);
    }
    if (rows.isEmpty()) {
      throw new InputException(
          path + ": holds no rows of numbers; give a MAT v5, .npy or CSV file of samples");
    }
    List<String> header = header(lines, first);
    int width = rows.get(0).length;
    if (header.size() != width && width > Math.max(rows.size(), 16)) {
      return Series.ofMatrix("row", rows.size(), width, (row, column) -> rows.get(row)[column]);
    }
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < width; i++) {
      int column = i;
      // pandas leaves the name of its index column empty.
      String name = header.size() != width ? "column" + (i + 1) : header.get(i);
      double[] values = rows.stream().mapToDouble(row -> row[column]).toArray();
      series.add(new Series(name.isEmpty() ? "index" : name, values, null));
    }
    return series;
  }

  private int firstRow(String[] lines) {
    int first = 0;
    while (first < lines.length && numbers(lines[first]) == null) {
      first++;
    }
    return first;
  }

  private List<String> header(String[] lines, int firstRow) {
    for (int i = firstRow - 1; i >= 0; i--) {
      List<String> cells = cells(lines[i].replaceFirst("^\\s*[#%]\\s*(?=\\w)", ""));
      if (!cells.isEmpty()) {
        return cells;
      }
    }
    return List.of();
  }

  /** The cells of a line, without quotes and without empty ones at its end. */
  private List<String> cells(String line) {
    String[] parts =
        line.strip().split(line.indexOf('"') < 0 ? separator : separator + OUTSIDE_QUOTES, -1);
    List<String> cells = new ArrayList<>();
    for (String part : parts) {
      cells.add(part.replace("\"", "").strip());
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private double @Nullable [] numbers(String line) {
    List<String> cells = cells(line);
    double[] row = new double[cells.size()];
    for (int i = 0; i < row.length; i++) {
      String cell = cells.get(i);
      OptionalDouble value = Quantities.plain(decimalComma ? cell.replace(',', '.') : cell);
      if (value.isEmpty() && !cell.matches("(?i)[-+]?(nan|inf)")) {
        return null;
      }
      row[i] = value.orElse(Double.NaN);
    }
    return row.length == 0 ? null : row;
  }
}
