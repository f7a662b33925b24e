package org.luxrig.internal.table;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Streams a table's rows, and tells comments and footers from damaged rows. */
public final class TableRows {
  private static final Pattern COMMENT = Pattern.compile("\\s*(#\\s|%).*");
  private static final Pattern STARTS_AS_NUMBER = Pattern.compile("\\W*\\d.*");

  private final TableSource source;
  private final List<String> names;
  private final List<String> lastCells;
  private RowShape shape;
  private RowParser parser;
  private boolean markOpen;
  private long count;
  private long gaps;
  private long firstGap;
  private long blank;
  private long emptyCell;
  private @Nullable OtherLine stray;
  private @Nullable OtherLine broken;

  /** A line that is no row. It is an error unless the table turns out to have ended. */
  private record OtherLine(long number, String text) {}

  /** Prepares for rows like those in {@code sample}. */
  public TableRows(TableSource source, RowShape shape, List<String> names, List<String> sample) {
    this.source = source;
    this.shape = shape;
    this.names = names;
    parser = new RowParser(shape, names);
    lastCells = sample.stream().limit(Math.max(0, sample.size() - 1)).map(this::lastCell).toList();
    markOpen =
        source.decimalMark() == null
            && shape.dialect().separator() != ','
            && sample.stream().noneMatch(line -> line.contains(".") || line.contains(","));
  }

  /**
   * Gives each row from line {@code first} on to {@code sink}, in an array that is reused.
   *
   * @param textSink if not null, is given the text of each row too
   */
  public long read(
      LineReader lines, long first, @Nullable Consumer<String> textSink, Consumer<double[]> sink)
      throws IOException {
    double[] row = new double[shape.width()];
    while (lines.advance()) {
      if (lines.number() < first) {
        emptyCell = lines.number() == first - 1 && isEmptyCell(lines.text()) ? first - 1 : 0;
        continue;
      }
      if (!parser.parsePlain(lines.characters(), lines.from(), lines.to(), row)
          && !parse(lines.text(), row)) {
        noteOther(lines);
      } else if (lines.ended() || !isCut(lines)) {
        admit();
        sink.accept(row);
        if (textSink != null) {
          textSink.accept(lines.text());
        }
      }
    }
    finish();
    return count;
  }

  public CsvDialect dialect() {
    return shape.dialect();
  }

  /** Whole numbers at the start of a file do not show its decimal mark, so a later comma may. */
  private boolean parse(String line, double[] row) {
    if (parser.parse(line, row)) {
      return true;
    }
    if (!markOpen || !line.contains(",")) {
      return false;
    }
    RowShape withComma =
        new RowShape(
            new CsvDialect(shape.dialect().separator(), true, false),
            shape.columns(),
            shape.labels());
    RowParser other = new RowParser(withComma, names);
    if (line.matches(".*(?<!\\d)[1-9]\\d{0,2},\\d{3}(?!\\d).*") || !other.parse(line, row)) {
      return false;
    }
    shape = withComma;
    parser = other;
    markOpen = false;
    return true;
  }

  private void admit() {
    if (stray != null) {
      throw shape.notARow(source, stray.number(), stray.text());
    }
    if (emptyCell > 0) {
      throw source.refusal(
          emptyCell, "this cell is empty, so a sample is missing; fill it in, or delete the row");
    }
    if (blank > 0 && gaps++ == 0) {
      firstGap = blank;
    }
    blank = 0;
    if (++count > SizeLimits.SAMPLES) {
      throw SizeLimits.beyond(source.path().toString(), SizeLimits.SAMPLES, "rows");
    }
  }

  /** Writers quote an empty cell that stands alone, so that it differs from an empty line. */
  private boolean isEmptyCell(String line) {
    return shape.width() == 1 && line.strip().equals("\"\"");
  }

  private void noteOther(LineReader lines) {
    String line = lines.text();
    List<String> cells = shape.dialect().cells(line);
    if (isEmptyCell(line)) {
      emptyCell = emptyCell == 0 ? lines.number() : emptyCell;
    } else if (cells.isEmpty()) {
      blank = blank == 0 ? lines.number() : blank;
    } else if (!COMMENT.matcher(line).matches()) {
      OtherLine here = new OtherLine(lines.number(), line);
      OtherLine earliest = stray == null ? here : stray;
      stray = earliest;
      boolean rowLike =
          STARTS_AS_NUMBER.matcher(line).matches()
              && !line.matches(".*->\\D*")
              && !shape.isTimeAlone(line);
      // Only the very last row can have been cut.
      boolean cut = !lines.ended() || cells.size() <= shape.columns()[shape.width() - 1];
      if ((rowLike && (broken != null || !cut))
          || here.number() - earliest.number() > SizeLimits.HEAD_LINES) {
        throw shape.notARow(source, earliest.number(), earliest.text());
      }
      broken = rowLike ? here : broken;
    }
  }

  /** Whether a last line with no break after it has lost digits that every row at the start has. */
  private boolean isCut(LineReader lines) {
    String cell = lastCell(lines.text());
    if (lastCells.size() < 8
        || lastCells.stream().anyMatch(other -> other.length() <= cell.length())) {
      return false;
    }
    // Zeros at the end of a fraction show that the writer pads to a fixed number of decimals.
    boolean fixed =
        lastCells.stream().anyMatch(other -> other.endsWith("0"))
            && lastCells.stream().map(TableRows::decimals).distinct().count() == 1
            && decimals(cell) < decimals(lastCells.get(0));
    String outcome =
        fixed
            ? "is cut short, so that row is left out"
            : "may be cut short; if so, delete that row";
    source.warn(lines.number(), "the file ends in '%s', which %s".formatted(cell, outcome));
    return fixed;
  }

  private static int decimals(String cell) {
    return cell.replaceFirst("^[^.,]*", "").length();
  }

  private String lastCell(String line) {
    return shape.within(shape.dialect().cells(line)).get(shape.width() - 1);
  }

  private void finish() {
    if (emptyCell > 0) {
      source.warn(emptyCell, "this cell is empty, so the table is taken to end before it");
    }
    if (stray != null) {
      source.warn(
          stray.number(),
          "'%s' is not a whole row, so the table is taken to end before it"
              .formatted(TextDecoding.excerpt(stray.text())));
    }
    if (shape.width() == 1 && gaps > 0 && gaps < Math.max(2, count - 1)) {
      source.warn(
          firstGap,
          "is empty (%s such place(s) in all) and is skipped; if a sample is missing, every later one comes too early, so fill it in"
              .formatted(gaps));
    }
  }
}
