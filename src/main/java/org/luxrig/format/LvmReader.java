package org.luxrig.format;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.luxrig.internal.table.ColumnBuffer;
import org.luxrig.internal.table.LineReader;
import org.luxrig.internal.table.NumberCell;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.Units;

/** Reads LabVIEW's text measurement files, whose segments each have a header and a table. */
final class LvmReader {
  private static final String MARK = "LabVIEW Measurement";
  private static final String FORMAT = "LabVIEW measurement file";
  private static final String X = "X_Value";

  private final SourceFile source;
  private final Map<String, List<String>> header = new HashMap<>();
  private final Map<String, Channel> channels = new LinkedHashMap<>();
  private List<Channel> table = List.of();
  private String separator = "\t";
  private boolean inHeader = true;
  private boolean special;
  private int segments;

  /** A column of values, with what the header of its first segment says of it. */
  private static final class Channel {
    final String name;
    final ColumnBuffer values = new ColumnBuffer();
    final ColumnBuffer positions = new ColumnBuffer();
    String unit = "";
    String dimension = "";
    double start;
    double step;
    long claimed;
    int column;

    /** The column of its times or frequencies, or -1. */
    int axisColumn;

    /** The line of an empty cell that no value has followed yet, or 0. */
    long gap;

    Channel(String name) {
      this.name = name;
    }
  }

  private LvmReader(SourceFile source) {
    this.source = source;
  }

  static boolean recognises(List<String> head) {
    return !head.isEmpty() && head.get(0).startsWith(MARK);
  }

  static SampleFile read(SourceFile source, LineReader lines) throws IOException {
    LvmReader reader = new LvmReader(source);
    for (long number = 1; lines.advance(); number++) {
      reader.note(number, lines.text());
    }
    return reader.result();
  }

  private void note(long number, String line) {
    if (line.startsWith("Separator") && line.length() > "Separator".length()) {
      separator = line.startsWith("Separator,") ? "," : line.startsWith("Separator;") ? ";" : "\t";
    }
    List<String> cells = Arrays.stream(line.split(separator, -1)).map(String::strip).toList();
    String key = cells.get(0);
    if (special || key.equals("***Start_Special***")) {
      special = !key.equals("***End_Special***");
    } else if (key.equals(X)) {
      startTable(number, cells);
    } else if (key.equals("***End_of_Header***")) {
      inHeader = false;
    } else if (inHeader || key.equals("Channels") || key.equals(MARK) || isNote(key)) {
      inHeader = true;
      header.put(key, cells);
    } else if (!cells.stream().allMatch(String::isEmpty)) {
      readRow(number, cells);
    }
  }

  private static boolean isNote(String key) {
    return key.equals("Notes") || key.startsWith("Test_") || key.startsWith("UUT_");
  }

  private void startTable(long number, List<String> names) {
    SizeLimits.check(source.path(), 0, names.size() / 2);
    inHeader = false;
    segments++;
    table = new ArrayList<>();
    int axisColumn = 0;
    for (int column = 1; column < names.size(); column++) {
      String name = names.get(column);
      if (name.equals(X)) {
        axisColumn = column;
      } else if (!name.isEmpty() && !name.equals("Comment")) {
        boolean taken = names.subList(0, column).contains(name);
        Channel channel =
            channels.computeIfAbsent(taken ? name + " " + column : name, Channel::new);
        double step = quantity("Delta_X", column);
        if (channel.values.count() == 0) {
          channel.unit = setting("Y_Unit_Label", column);
          channel.dimension = setting("X_Dimension", column);
          channel.start = quantity("X0", column);
          channel.step = step;
        } else if (Math.abs(step / channel.step - 1) > 1e-3) {
          throw source.refusal(
              number, "Delta_X of " + name + " changes in this segment; save one rate to a file");
        }
        channel.claimed += (long) quantity("Samples", column);
        channel.column = column;
        channel.axisColumn = setting("X_Columns", 1).equals("No") ? -1 : axisColumn;
        channel.gap = 0;
        table.add(channel);
      }
    }
  }

  private String setting(String key, int column) {
    return cell(header.getOrDefault(key, List.of()), column);
  }

  private double quantity(String key, int column) {
    return Quantities.plain(setting(key, column).replace(',', '.')).orElse(0);
  }

  private static String cell(List<String> cells, int column) {
    return column >= 0 && column < cells.size() ? cells.get(column) : "";
  }

  private void readRow(long number, List<String> cells) {
    if (table.isEmpty()) {
      throw source.refusal(
          number, "no line of names that starts with X_Value stands above; save the file again");
    }
    if (!cells.get(0).isEmpty()) {
      NumberCell.plain(source, number, cells.get(0));
    }
    for (Channel channel : table) {
      String value = cell(cells, channel.column);
      if (value.isEmpty()) {
        channel.gap = channel.gap == 0 ? number : channel.gap;
        continue;
      }
      // Channels with fewer samples than the others leave the end of each block empty.
      boolean blockEnded = channel.claimed > 1 && channel.values.count() % channel.claimed == 0;
      if (channel.gap > 0 && !blockEnded) {
        throw source.refusal(
            channel.gap, channel.name + " has an empty cell; fill it in, or delete the row");
      }
      channel.gap = 0;
      channel.values.accept(NumberCell.plain(source, number, value));
      String position = cell(cells, channel.axisColumn);
      if (!position.isEmpty()) {
        channel.positions.accept(NumberCell.plain(source, number, position));
      }
      if (channel.values.count() > SizeLimits.SAMPLES) {
        throw SizeLimits.beyond(source.path().toString(), SizeLimits.SAMPLES, "rows");
      }
    }
  }

  private SampleFile result() {
    List<Channel> filled =
        channels.values().stream().filter(one -> one.values.count() > 1).toList();
    if (filled.isEmpty()) {
      throw source.refusal("this " + FORMAT + " holds no channel of samples; record it again");
    }
    if (filled.size() < channels.size()) {
      source.warn(
          "channels with fewer than two samples are left out: "
              + channels.values().stream()
                  .filter(one -> one.values.count() < 2)
                  .map(one -> one.name)
                  .collect(Collectors.joining(", ")));
    }
    Channel first = filled.get(0);
    source.warnIfShort(first.claimed, first.values.count());
    if (segments > 1) {
      source.warn(
          "its %s segments are joined end to end; if the recording paused between them, save one"
              .formatted(segments));
    }
    Map<List<Number>, List<Channel>> byAxis = new LinkedHashMap<>();
    for (Channel one : filled) {
      byAxis
          .computeIfAbsent(
              List.of(one.axisColumn, one.step, one.values.count()), unused -> new ArrayList<>())
          .add(one);
    }
    if (filled.stream().anyMatch(LvmReader::isSpectrum)) {
      return spectrum(filled);
    }
    List<TimedSeries> groups = byAxis.values().stream().map(group -> timed(group, first)).toList();
    List<String> order = filled.stream().map(one -> one.name).toList();
    return groups
        .get(0)
        .with(
            groups.stream()
                .flatMap(group -> group.series().stream())
                .sorted(Comparator.comparingInt(one -> order.indexOf(one.name())))
                .toList())
        .result(source, FORMAT);
  }

  private static boolean isSpectrum(Channel channel) {
    return channel.dimension.equalsIgnoreCase("Frequency");
  }

  private SampleFile spectrum(List<Channel> filled) {
    Channel first = filled.get(0);
    int count = first.values.count();
    if (!filled.stream()
        .allMatch(
            one -> isSpectrum(one) && one.values.count() == count && one.step == first.step)) {
      throw source.refusal(
          "its channels do not share one axis of frequencies; save each kind to a file of its own");
    }
    double[] axis =
        first.positions.count() == count
            ? first.positions.drain()
            : IntStream.range(0, count).mapToDouble(i -> first.start + i * first.step).toArray();
    return new FrequencyAxis(0, X, 1.0).response(source, FORMAT, axis, series(filled));
  }

  private static List<Series> series(List<Channel> group) {
    return group.stream()
        .map(
            one ->
                new Series(
                    one.name,
                    one.values.drain(),
                    null,
                    one.unit.isEmpty() ? Units.of(one.name) : one.unit))
        .toList();
  }

  /** Times channels that share an X column and a step. */
  private TimedSeries timed(List<Channel> group, Channel first) {
    Channel channel = group.get(0);
    String unit = source.options().timeUnit();
    double unitSeconds = unit == null ? 1 : Objects.requireNonNull(Units.seconds(unit));
    Double statedHz = channel.step > 0 ? Units.tidy(1 / (channel.step * unitSeconds)) : null;
    double[] times = channel.positions.drain();
    // A single X column holds the times of the first channel only.
    boolean own =
        times.length == channel.values.count()
            && (channel.axisColumn != first.axisColumn || channel.step == first.step)
            && !TimeBase.NONE.equalsIgnoreCase(source.options().timeColumn());
    // LabVIEW writes a step of 1 for values that came without one.
    boolean placeholder = channel.step == 1;
    boolean restarts = IntStream.range(1, times.length).anyMatch(i -> times[i] < times[i - 1]);
    if (own && (placeholder || !(restarts || (segments > 1 && TimeColumn.of(times).uneven())))) {
      TimeBase base = new TimeBase(0, X, unitSeconds);
      return TimedSeries.of(source, base, times, placeholder ? null : statedHz, series(group));
    }
    if (own && segments == 1) {
      source.warn(X + " starts again within the table, so blocks of samples are joined end to end");
    }
    if (placeholder && source.options().rateHz() == null) {
      source.warn(
          "Delta_X of %s is 1, which LabVIEW also writes when it knows no rate; if that is wrong, %s"
              .formatted(channel.name, TimeBase.STATE_THE_RATE));
    }
    return TimedSeries.at(TimeBase.Rate.stated(statedHz), series(group));
  }
}
