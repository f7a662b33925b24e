package org.luxrig.internal.table;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads the lines above a table: the columns' names and units, and the instrument's settings. */
public final class TableHeader {
  private static final Pattern UNIT =
      Pattern.compile(
          "|-|[(\\[].*[)\\]]|[pnuμmk]?[sVAW]|°|(?i:[kmg]?hz|db[mv]?|deg(rees?)?|rad|sec(ond)?s?|volts?|amps?|amperes?|watts?|sequence)");
  private static final Pattern DAMAGED_NUMBER =
      Pattern.compile("(?i)n/?a|null|#.+[!?]|#n/a|#{2,}|[^\\dv]{0,3}\\d+[.,]\\d{2,}\\D{0,3}");
  private static final Pattern WORD_AND_NUMBER =
      Pattern.compile("(?i)(?!.*(v|firmware))\\D{0,12}\\d+[.,]\\d{2,}\\D{0,3}");

  private final TableSource source;
  private final List<String> lines;
  private final RowShape shape;
  private final int firstRow;
  private final HeaderMetadata metadata = new HeaderMetadata();
  private final List<String> names;

  /** Reads upwards from the first row, which is {@code lines.get(firstRow)}. */
  public TableHeader(TableSource source, List<String> lines, RowShape shape, int firstRow) {
    this.source = source;
    this.lines = lines;
    this.shape = shape;
    this.firstRow = firstRow;
    int title = aboveBrokenRows();
    for (int i = 0; i <= title; i++) {
      metadata.noteAcross(cells(i));
    }
    for (int i = firstRow; i < Math.min(lines.size(), firstRow + 50); i++) {
      metadata.noteAcross(shape.beside(cells(i)));
    }
    // Some settings stand below their keys, to the right of the names and units.
    List<String> keys = shape.beside(cells(above(title)));
    List<String> values = cells(title);
    for (int i = 0; i < Math.min(keys.size(), values.size()); i++) {
      metadata.note(keys.get(i), values.get(i));
    }
    names = namesAt(title);
  }

  public HeaderMetadata metadata() {
    return metadata;
  }

  /** One for each column of numbers, with any unit in brackets, or none if there is no header. */
  public List<String> names() {
    return names;
  }

  /** A first row with a bad cell must not pass for a header, or every sample would shift by one. */
  private int aboveBrokenRows() {
    int line = above(firstRow);
    for (int bare = 0; line >= 0 && shape.isTimeAlone(lines.get(line)); line = above(line)) {
      if (bare++ == 0) {
        source.warn(
            line + 1, "the table starts with a time that has no samples, which is left out");
      }
    }
    if (line < 0 || !isBrokenRow(line)) {
      return line;
    }
    int before = above(line);
    boolean shorter =
        cells(line).size() <= shape.columns()[shape.width() - 1]
            || !shape.labels().get(0).isEmpty();
    if (!shorter
        || (before >= 0 && (isBrokenRow(before) || (shape.width() > 1 && isNames(before))))) {
      throw shape.notARow(source, line + 1, lines.get(line));
    }
    source.warn(
        line + 1,
        "'"
            + TextDecoding.excerpt(lines.get(line))
            + "' looks like the end of a row that was cut off, and is left out");
    return before;
  }

  private boolean isBrokenRow(int line) {
    List<String> cells = shape.within(cells(line));
    if (new HeaderMetadata().noteAcross(cells(line)) || lines.get(line).matches("\\s*(#\\s|%).*")) {
      return false;
    }
    if (!shape.labels().get(0).isEmpty()) {
      return cells(line).size() <= shape.width()
          && String.join("", cells).matches("[\\w.]*[:=]?\\s*-?[\\d.]+(\\w+[:=].*\\d)?");
    }
    NumberCell first = shape.dialect().number(cells.get(0));
    return isPlainNumber(cells.get(0))
        || (first == null
            && cells(line).size() <= shape.columns()[shape.width() - 1] + 1
            && cells.stream().anyMatch(cell -> DAMAGED_NUMBER.matcher(cell).matches())
            && !isSetting(line))
        || (cells.stream()
                .anyMatch(
                    cell ->
                        isPlainNumber(cell)
                            || (first == null && WORD_AND_NUMBER.matcher(cell).matches()))
            && isNames(above(line))
            && !isChannelNumbers(cells))
        || (cells.get(0).isEmpty()
            && cells.stream().anyMatch(this::isPlainNumber)
            && !isChannelNumbers(cells));
  }

  private boolean isSetting(int line) {
    return shape.width() > 1 && cells(line).get(0).matches("(?!(?i)null)\\p{L}{2}[\\p{L} ]{2,}.*");
  }

  /** As in {@code time,1,2}, or the {@code ,0,1} of pandas. */
  private static boolean isChannelNumbers(List<String> cells) {
    return cells.stream().skip(1).allMatch(cell -> cell.matches("\\d"))
        && cells.get(0).matches("(?i)|x-axis|time.*");
  }

  /** Above bare numbers, {@code 5V} is a name. */
  private boolean isPlainNumber(String text) {
    NumberCell cell = shape.dialect().number(text);
    return cell != null && cell.label().isEmpty() && (cell.unit().isEmpty() || !isBareBelow());
  }

  private boolean isBareBelow() {
    NumberCell[] row = shape.parse(shape.dialect().cells(lines.get(firstRow)));
    return row != null && Arrays.stream(row).allMatch(cell -> cell.symbol().isEmpty());
  }

  private boolean isNames(int line) {
    return shape.within(cells(line)).stream()
        .allMatch(cell -> !cell.isEmpty() && shape.dialect().number(cell) == null);
  }

  private List<String> namesAt(int title) {
    int reach = shape.columns()[shape.width() - 1] + 1;
    if (!shape.labels().contains("")) {
      return shape.labels();
    }
    List<String> cells = shape.within(cells(title));
    List<String> over = shape.within(cells(above(title)));
    if (cells(above(title)).size() >= reach
        && cells.stream()
            .allMatch(cell -> UNIT.matcher(cell).matches() || Units.seconds(cell) != null)) {
      return IntStream.range(0, shape.width())
          .mapToObj(
              i ->
                  cells.get(i).matches("-?") || over.get(i).matches(".*[)\\]]")
                      ? over.get(i)
                      : over.get(i) + " (" + cells.get(i).replaceAll("[()\\[\\]]", "") + ")")
          .toList();
    }
    if (cells(title).size() < reach || new HeaderMetadata().noteAcross(cells)) {
      return List.of();
    }
    if (cells.stream().anyMatch(this::isPlainNumber) && !isChannelNumbers(cells)) {
      source.warn(
          title + 1,
          "'"
              + TextDecoding.excerpt(lines.get(title))
              + "' is read as the header; if it is a damaged row, correct it");
    }
    // Between spaces, a sentence has more words than the table has columns.
    return shape.dialect().separator() == ' ' && cells(title).size() > reach ? List.of() : cells;
  }

  /** The nearest line above that is not blank, or -1. */
  private int above(int index) {
    int line = index - 1;
    while (line >= 0 && cells(line).isEmpty()) {
      line--;
    }
    return Math.max(-1, line);
  }

  private List<String> cells(int index) {
    return index < 0
        ? List.of()
        : shape
            .dialect()
            .cells(lines.get(index).replaceFirst("^\\s*[#%]\\s*(?=\\w[^!?]*$)(?!N/A)", ""));
  }
}
