package org.luxrig.format;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.correlation.SpearmansCorrelation;
import org.apache.commons.math3.stat.ranking.NaNStrategy;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.table.ColumnBuffer;
import org.luxrig.internal.table.CsvDialect;
import org.luxrig.internal.table.DialectSearch;
import org.luxrig.internal.table.LineReader;
import org.luxrig.internal.table.NumberCell;
import org.luxrig.internal.table.RowParser;
import org.luxrig.internal.table.RowShape;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.TableHeader;
import org.luxrig.internal.table.TableRows;
import org.luxrig.internal.table.TextDecoding;
import org.luxrig.internal.table.Units;

/** Reads series from a text table. The first lines give its layout, and the rest is streamed. */
final class CsvReader {

  private static final int HEAD_CHARACTERS = 1 << 20;

  /** Fewer rows could rise evenly by chance, so they count as times only if a rate is stated. */
  private static final int FEWEST_TIMES = 5;

  /** A sweep has at most a row for each code of a 16-bit converter. */
  private static final int LONGEST_SWEEP = 1 << 16;

  private final SourceFile source;
  private final Charset charset;
  private final RowShape shape;
  private final TableHeader header;
  private final List<String> sample = new ArrayList<>();
  private final List<double[]> start = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private int firstRow;

  private CsvReader(SourceFile source, Charset charset, List<String> head) {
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
              + SizeLimits.HEAD_LINES
              + " lines; give a file of samples");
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
    if (sample.isEmpty()) {
      throw shape.notARow(source, firstRow + 1L, head.get(firstRow));
    }
    for (int i = 0; i < shape.width(); i++) {
      String name = header.names().isEmpty() ? shape.labels().get(i) : header.names().get(i);
      // pandas leaves the name of its index column empty.
      String unnamed = i == 0 && !header.names().isEmpty() ? "index" : "column" + (i + 1);
      names.add(parser.withUnit(i, name.isEmpty() ? unnamed : name));
    }
    if (shape.width() == 1
        && firstRow > 0
        && (!header.names().isEmpty() || firstRow == 1)
        && cells.get(firstRow - 1).isEmpty()
        && !head.get(firstRow - 1).startsWith("#")
        && firstRow + 1 < head.size()
        && !cells.get(firstRow + 1).isEmpty()) {
      source.warn(firstRow, "is empty and is skipped; if the first sample is missing, fill it in");
    }
    warnOfUnreadColumns(cells.subList(firstRow, cells.size()));
  }

  static SampleFile read(SourceFile source, Charset charset) throws IOException {
    List<String> head = new ArrayList<>();
    boolean more = true;
    try (LineReader lines = new LineReader(source, charset)) {
      for (long characters = 0;
          more && head.size() < SizeLimits.HEAD_LINES && characters < HEAD_CHARACTERS; ) {
        more = lines.advance();
        if (more) {
          head.add(lines.text());
          characters += lines.to() - lines.from();
        }
      }
    }
    try (LineReader lines = new LineReader(source, charset)) {
      if (TouchstoneReader.recognises(source, head)) {
        return TouchstoneReader.read(source, lines);
      } else if (LvmReader.recognises(head)) {
        return LvmReader.read(source, lines);
      } else if (LtspiceAcReader.recognises(head)) {
        return LtspiceAcReader.read(source, lines);
      }
    }
    return new CsvReader(source, charset, head).table(!more);
  }

  /** Whether a row such as {@code 5V,3V} heads columns of bare numbers. */
  private static boolean namesLevels(NumberCell @Nullable [] row, NumberCell @Nullable [] next) {
    return row != null
        && next != null
        && Arrays.stream(row).noneMatch(cell -> cell.unit().isEmpty())
        && Arrays.stream(next).allMatch(cell -> cell.symbol().isEmpty());
  }

  private void warnOfUnreadColumns(List<List<String>> rows) {
    List<String> first = shape.beside(rows.get(0));
    for (int i = 0; i < Math.min(first.size(), SizeLimits.SERIES); i++) {
      String cell = first.get(i);
      boolean setting = i > 0 && !first.get(i - 1).isEmpty();
      if (!setting && cell.matches("\\W{0,2}\\d[^:/]*") && !cell.matches("\\d+[-.]\\w+[-.]\\d+")) {
        source.warn(
            firstRow + 1,
            "the column of '"
                + TextDecoding.excerpt(cell)
                + "' is left out, since it holds no numbers that can be read; if it should, put its"
                + " unit in the header");
      }
    }
  }

  private SampleFile table(boolean whole) throws IOException {
    if (header.names().isEmpty()
        && shape.width() > (whole ? Math.max(start.size(), 16) : SizeLimits.SERIES)) {
      return rowsAsSeries();
    }
    SizeLimits.check(source.path(), 0, shape.width());
    Optional<FrequencyAxis> axis = FrequencyAxis.among(source, names, this::startOf);
    if (axis.isPresent()) {
      Body body = stream(source, new TimeBase(axis.get().column(), axis.get().name(), 1.0));
      source.warnIfShort(header.metadata().samples(), body.rows());
      return axis.get()
          .response(source, body.format(), wholeColumn(axis.get().column()), body.series());
    }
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
      if (counts && header.metadata().rateHz() != null) {
        base = new TimeBase(0, names.get(0), null);
      } else if (!TimeBase.isIndex(source, names.get(0), startOf(0))) {
        source.warn(
            names.get(0)
                + " rises evenly, but is read as samples; if it is the time, give --time-unit");
      }
    } else if (shape.width() == 1
        && TimeBase.isNamedForTime(names.get(0))
        && rises(TimeColumn.of(startOf(0)))) {
      source.warn(
          names.get(0)
              + " is the only column of numbers, so it is read as samples; if a channel is missing,"
              + " export it again");
    } else if (base.column() < 0 && mayBeUnevenTime()) {
      source.warn(
          names.get(0)
              + " rises unevenly, but is read as samples, and the rows as evenly spaced; if it is"
              + " the time, give --time-unit to resample them");
    }
    return finish(stream(source, base));
  }

  private boolean mayBeUnevenTime() {
    double[] values = startOf(0);
    return source.options().rateHz() != null
        && source.options().timeColumn() == null
        && shape.width() > 1
        && values.length >= 2 * FEWEST_TIMES
        && IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1]);
  }

  /** Reads the file again for one column, so that even times never have to be kept. */
  private double[] wholeColumn(int column) {
    SourceFile quiet =
        new SourceFile(source.path(), source.stored(), source.options(), new ArrayList<>());
    ColumnBuffer values = new ColumnBuffer();
    try (LineReader lines = new LineReader(source, charset)) {
      new TableRows(quiet, shape, header.names(), sample)
          .read(lines, firstRow + 1L, null, row -> values.accept(row[column]));
    } catch (IOException e) {
      throw Storage.unreadable(source.path(), e);
    }
    return values.drain();
  }

  /** Drops the first row of a log that began in the middle of that row's time. */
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
              + TextDecoding.excerpt(sample.remove(0))
              + "' looks like the end of a row that was cut off, and is left out");
      start.remove(0);
      firstRow++;
    }
  }

  /** Tries the first column as the time, and reads the file again if all of it shows otherwise. */
  private SampleFile withUnnamedTime() throws IOException {
    List<String> warnings = new ArrayList<>(source.warnings());
    SourceFile trial = new SourceFile(source.path(), source.stored(), source.options(), warnings);
    Body body = stream(trial, new TimeBase(0, names.get(0), null));
    if (!rises(body.times())) {
      source.warn(
          "%s starts like a time, but is uneven at sample %s, so it is read as samples; if it is the time, give --time-column 1"
              .formatted(names.get(0), body.times().worstSample()));
    } else if (header.metadata().rateHz() == null && isSweep(body.series())) {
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
    int fewest = header.metadata().rateHz() == null ? FEWEST_TIMES : 3;
    return times.count() >= fewest
        && (times.even() || (times.rounded() && times.rateUncertainty() < 0.05));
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
      SourceFile source,
      String format,
      TimeBase base,
      TimeColumn times,
      @Nullable WallClock clock,
      long rows,
      List<Series> series) {}

  private Body stream(SourceFile reading, TimeBase base) throws IOException {
    TimeColumn times = new TimeColumn();
    DoubleConsumer[] sinks = new DoubleConsumer[shape.width()];
    Arrays.setAll(
        sinks,
        i ->
            i == base.column()
                ? times
                : sinks.length > 1 && TimeBase.isIndex(source, names.get(i), startOf(i))
                    ? new TimeColumn()
                    : new ColumnBuffer());
    boolean stamped =
        source.options().timeColumn() == null
            && base.unitSeconds() == null
            && WallClock.isOn(sample.get(0))
            && WallClock.isOn(sample.get(sample.size() / 2));
    WallClock clock = stamped ? new WallClock() : null;
    TableRows rows = new TableRows(reading, shape, header.names(), sample);
    Consumer<double[]> store =
        row -> {
          for (int i = 0; i < row.length; i++) {
            sinks[i].accept(row[i]);
          }
        };
    long count;
    try (LineReader lines = new LineReader(source, charset)) {
      count = rows.read(lines, firstRow + 1L, clock == null ? null : clock::note, store);
    }
    List<Series> series = new ArrayList<>();
    for (int i = 0; i < sinks.length; i++) {
      if (sinks[i] instanceof ColumnBuffer column) {
        String unit = Units.of(names.get(i));
        String stated = unit == null ? header.metadata().unit(series.size()) : unit;
        series.add(new Series(names.get(i), column.drain(), null, stated));
      } else if (i != base.column() && sinks[i] instanceof TimeColumn index && !index.even()) {
        reading.warn(
            "%s is out of step at sample %s, so rows may be missing"
                .formatted(names.get(i), index.worstSample()));
      }
    }
    return new Body(reading, format(rows.dialect()), base, times, clock, count, series);
  }

  private SampleFile finish(Body body) {
    SourceFile reading = body.source();
    Double statedHz = header.metadata().rateHz();
    reading.warnIfShort(header.metadata().samples(), body.rows());
    WallClock clock = body.clock();
    TimeBase base = body.base();
    TimedSeries timed;
    if (clock != null && statedHz == null) {
      timed = TimedSeries.at(clock.rate(reading, body.rows()), body.series());
    } else if (base.column() >= 0) {
      timed =
          TimedSeries.of(
              reading,
              base,
              body.times(),
              () -> wholeColumn(base.column()),
              statedHz,
              body.series());
    } else {
      reading.warnIfRatesDisagree(header.metadata());
      timed = TimedSeries.at(TimeBase.Rate.stated(statedHz), body.series());
    }
    if (header.metadata().envelope() && !body.times().paired() && !timed.series().isEmpty()) {
      Double rowRateHz = timed.series().get(0).sampleRateHz();
      timed =
          timed.with(
              PeakPairs.split(reading, timed.series(), rowRateHz == null ? null : rowRateHz / 2));
    }
    return timed.result(reading, body.format());
  }

  private SampleFile rowsAsSeries() throws IOException {
    List<double[]> rows = new ArrayList<>();
    try (LineReader lines = new LineReader(source, charset)) {
      new TableRows(source, shape, List.of(), sample)
          .read(
              lines,
              firstRow + 1L,
              null,
              row -> {
                SizeLimits.check(source.path(), row.length, rows.size() + 1L);
                rows.add(row.clone());
              });
    }
    return TimeBase.ofArrays(
        source,
        format(shape.dialect()),
        Series.numbered("row", rows.toArray(double[][]::new), header.metadata().rateHz()));
  }

  private String format(CsvDialect dialect) {
    return "text in " + charset.name() + ", " + dialect.describe(shape.width());
  }
}
