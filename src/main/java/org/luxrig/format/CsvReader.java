package org.luxrig.format;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.correlation.SpearmansCorrelation;
import org.apache.commons.math3.stat.ranking.NaNStrategy;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table of numbers from text. Its first lines give its layout, and then all of it is
 * streamed.
 */
final class CsvReader {
  static final int HEAD_LINES = 2000;
  private static final int HEAD_CHARACTERS = 1 << 20;

  /** Fewer rows rise evenly by chance, unless a stated rate bears them out. */
  private static final int FEWEST_TIMES = 5;

  /** A sweep has at most a row for each code of a 16-bit converter. */
  private static final int LONGEST_SWEEP = 1 << 16;

  private final Source source;
  private final Charset charset;
  private final RowShape shape;
  private final TableHeader header;
  private final List<String> sample = new ArrayList<>();
  private final List<double[]> start = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private int firstRow;

  private CsvReader(Source source, Charset charset, List<String> head) {
    this.source = source;
    this.charset = charset;
    CsvDialect dialect = DialectSearch.in(source, head);
    List<List<String>> cells =
        head.stream()
            .map(line -> line.startsWith("#") ? List.<String>of() : dialect.cells(line))
            .toList();
    shape = RowShape.of(dialect, cells);
    firstRow = (int) cells.stream().takeWhile(row -> shape.parse(row) == null).count();
    if (firstRow == head.size()) {
      throw source.refusal(
          "holds no rows of plain numbers in its first "
              + HEAD_LINES
              + " lines; give a CSV, MAT, .npy, WAV or SigMF file of samples");
    }
    if (firstRow + 1 < head.size()
        && (firstRow == 0 || cells.get(firstRow - 1).size() != cells.get(firstRow).size())
        && namesLevels(shape.parse(cells.get(firstRow)), shape.parse(cells.get(firstRow + 1)))) {
      firstRow++;
    }
    header = new TableHeader(source, head, shape, firstRow);
    RowParser parser = new RowParser(shape, header.names());
    for (String line : head.subList(firstRow, head.size())) {
      double[] row = new double[shape.width()];
      if (parser.parse(line, row)) {
        sample.add(line);
        start.add(row);
      }
    }
    for (int i = 0; i < shape.width(); i++) {
      String name = header.names().isEmpty() ? shape.labels().get(i) : header.names().get(i);
      // pandas leaves the name of its index column empty.
      String unnamed = i == 0 && !header.names().isEmpty() ? "index" : "column" + (i + 1);
      names.add(parser.withUnit(i, name.isEmpty() ? unnamed : name));
    }
    if (shape.width() == 1
        && firstRow > 0
        && !header.names().isEmpty()
        && cells.get(firstRow - 1).isEmpty()
        && !head.get(firstRow - 1).startsWith("#")
        && firstRow + 1 < head.size()
        && !cells.get(firstRow + 1).isEmpty()) {
      source.warn(firstRow, "is empty and is skipped; if the first sample is missing, fill it in");
    }
    warnOfUnreadColumns(cells.subList(firstRow, cells.size()));
  }

  static SampleFile read(Source source, Charset charset) throws IOException {
    List<String> head = new ArrayList<>();
    boolean more = true;
    try (Lines lines = new Lines(source, charset)) {
      for (long characters = 0;
          more && head.size() < HEAD_LINES && characters < HEAD_CHARACTERS; ) {
        more = lines.advance();
        if (more) {
          head.add(lines.text());
          characters += lines.to() - lines.from();
        }
      }
    }
    return new CsvReader(source, charset, head).table(!more);
  }

  /** Whether a row such as {@code 5V,3V} heads columns of bare numbers. */
  private static boolean namesLevels(Cell @Nullable [] row, Cell @Nullable [] next) {
    return row != null
        && next != null
        && Arrays.stream(row).noneMatch(cell -> cell.unit().isEmpty())
        && Arrays.stream(next).allMatch(cell -> cell.symbol().isEmpty());
  }

  private void warnOfUnreadColumns(List<List<String>> rows) {
    List<String> first = shape.beside(rows.get(0));
    for (int i = 0; i < Math.min(first.size(), Limits.SERIES); i++) {
      String cell = first.get(i);
      boolean setting = i > 0 && !first.get(i - 1).isEmpty();
      if (!setting && cell.matches("\\W{0,2}\\d[^:/]*") && !cell.matches("\\d+[-.]\\w+[-.]\\d+")) {
        source.warn(
            firstRow + 1,
            "the column of '"
                + Text.excerpt(cell)
                + "' is left out, since it holds no numbers that can be read; if it should, put its"
                + " unit in the header");
      }
    }
  }

  private SampleFile table(boolean whole) throws IOException {
    if (header.names().isEmpty()
        && shape.width() > (whole ? Math.max(start.size(), 16) : Limits.SERIES)) {
      return rowsAsSeries();
    }
    Limits.check(source.path(), 0, shape.width());
    TimeBase base = TimeBase.among(source, names, this::startOf);
    boolean unnamed = names.get(0).equals("column1");
    if (unnamed && shape.width() > 1) {
      dropCutTime();
    }
    if (base.column() < 0
        && source.options().timeColumn() == null
        && shape.width() > 1
        && rises(TimeColumn.of(startOf(0)))) {
      if (unnamed) {
        return withUnnamedTime();
      }
      boolean counts = start.get(0)[0] == 0 && start.get(1)[0] == 1;
      if (counts && header.claims().rateHz() != null) {
        base = new TimeBase(0, names.get(0), null);
      } else if (!TimeBase.isIndex(source, names.get(0), startOf(0))) {
        source.warn(
            names.get(0)
                + " rises evenly, but is read as samples; if it is the time, give --time-unit");
      }
    }
    return finish(stream(source, base));
  }

  /** A log that starts within a line's first number has a first time that is out of step. */
  private void dropCutTime() {
    double[] times = startOf(0);
    if (firstRow == 0
        && times.length > FEWEST_TIMES
        && times[0] < times[1]
        && !rises(TimeColumn.of(times))
        && TimeColumn.of(Arrays.copyOfRange(times, 1, times.length)).even()
        && sample.get(0).length() < sample.get(1).length()) {
      source.warn(
          1,
          "'"
              + Text.excerpt(sample.remove(0))
              + "' is taken for the end of a cut row, and left out");
      start.remove(0);
      firstRow++;
    }
  }

  /** Tries the first column as the time, and reads the file again if all of it shows otherwise. */
  private SampleFile withUnnamedTime() throws IOException {
    List<String> warnings = new ArrayList<>(source.warnings());
    Source trial = new Source(source.path(), source.stored(), source.options(), warnings);
    Body body = stream(trial, new TimeBase(0, names.get(0), null));
    if (!rises(body.times())) {
      source.warn(
          "%s starts like a time, but is uneven at sample %s, so it is read as samples; if it is the time, give --time-column 1"
              .formatted(names.get(0), body.times().worstSample()));
    } else if (header.claims().rateHz() == null && isSweep(body.series())) {
      source.warn(
          names.get(0)
              + " is read as the drive of a transfer curve; if it is the time, give --time-unit");
    } else {
      return finish(body);
    }
    body.series().clear();
    return finish(stream(source, TimeBase.ABSENT));
  }

  private boolean rises(TimeColumn times) {
    int fewest = header.claims().rateHz() == null ? FEWEST_TIMES : 3;
    return times.count() >= fewest && (times.even() || (times.rounded() && times.doubt() < 0.05));
  }

  /** Whether one series follows the first column up or down, as a transfer curve does. */
  private static boolean isSweep(List<Series> series) {
    double[] values = series.get(0).values();
    return series.size() == 1
        && values.length <= LONGEST_SWEEP
        && Math.abs(
                new SpearmansCorrelation(new NaturalRanking(NaNStrategy.FIXED))
                    .correlation(
                        IntStream.range(0, values.length).asDoubleStream().toArray(), values))
            > 0.9;
  }

  private double[] startOf(int column) {
    return start.stream().mapToDouble(row -> row[column]).toArray();
  }

  private record Body(
      Source source,
      String format,
      TimeBase base,
      TimeColumn times,
      @Nullable WallClock clock,
      long rows,
      List<Series> series) {}

  private Body stream(Source reading, TimeBase base) throws IOException {
    TimeColumn times = new TimeColumn();
    DoubleConsumer[] sinks = new DoubleConsumer[shape.width()];
    Arrays.setAll(
        sinks,
        i ->
            i == base.column()
                ? times
                : sinks.length > 1 && TimeBase.isIndex(source, names.get(i), startOf(i))
                    ? new TimeColumn()
                    : new Column());
    boolean stamped =
        source.options().timeColumn() == null
            && base.unitSeconds() == null
            && WallClock.isOn(sample.get(0))
            && WallClock.isOn(sample.get(sample.size() / 2));
    WallClock clock = stamped ? new WallClock() : null;
    TableRows rows = new TableRows(reading, shape, header.names(), sample);
    long count;
    try (Lines lines = new Lines(source, charset)) {
      count =
          rows.read(
              lines,
              firstRow + 1L,
              clock,
              row -> {
                for (int i = 0; i < row.length; i++) {
                  sinks[i].accept(row[i]);
                }
              });
    }
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < sinks.length; i++) {
      if (sinks[i] instanceof Column column) {
        String unit = Units.of(names.get(i));
        series.add(
            new Series(
                names.get(i),
                column.drain(),
                null,
                unit == null ? header.claims().unit(series.size()) : unit));
      } else if (i != base.column() && sinks[i] instanceof TimeColumn index && !index.even()) {
        reading.warn(
            "%s is out of step at sample %s, so rows may be missing"
                .formatted(names.get(i), index.worstSample()));
      }
    }
    return new Body(reading, format(rows.dialect()), base, times, clock, count, series);
  }

  private SampleFile finish(Body body) {
    Source reading = body.source();
    Double statedHz = header.claims().rateHz();
    reading.warnIfShort(header.claims().samples(), body.rows());
    WallClock clock = body.clock();
    TimeBase.Rate rate;
    if (clock != null && statedHz == null) {
      rate = clock.rate(reading, body.rows());
    } else if (body.base().column() >= 0) {
      rate = body.base().rate(reading, body.times(), statedHz);
    } else {
      header.claims().warnOfConflict(reading);
      rate = TimeBase.Rate.stated(statedHz);
    }
    return reading.result(
        body.format(),
        rate.origin(),
        body.series().stream().map(one -> one.at(rate.hertz())).toList());
  }

  private SampleFile rowsAsSeries() throws IOException {
    List<double[]> rows = new ArrayList<>();
    try (Lines lines = new Lines(source, charset)) {
      new TableRows(source, shape, List.of(), sample)
          .read(
              lines,
              firstRow + 1L,
              null,
              row -> {
                Limits.check(source.path(), row.length, rows.size() + 1L);
                rows.add(row.clone());
              });
    }
    return TimeBase.ofArrays(
        source,
        format(shape.dialect()),
        Series.numbered("row", rows.toArray(double[][]::new), header.claims().rateHz()));
  }

  private String format(CsvDialect dialect) {
    return "text in " + charset.name() + ", " + dialect.describe(shape.width());
  }
}
