package org.luxrig.report;

import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.luxrig.link.LinkEvent;
import org.luxrig.run.Point;
import org.luxrig.run.Timeline;

/** The figures of a measurement against time: its signal, its errors and its events. */
final class TimelineFigures {
  private static final double LOWEST_DB = -30;

  /** More marks than this would hide the curve. */
  private static final int MOST_MARKS = 120;

  private TimelineFigures() {}

  /** Two figures for each row, which must have a timeline. */
  static List<Figure> of(String axis, List<Row> rows) {
    List<Figure> figures = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      Timeline timeline = timeline(rows.get(i)).orElseThrow();
      String name = rows.get(i).point().scheme() + ", " + axis + " " + rows.get(i).label();
      double[] decibels =
          Arrays.stream(timeline.relativePowers())
              .map(power -> Math.max(LOWEST_DB, 10 * Math.log10(power)))
              .toArray();
      double[] rates =
          IntStream.range(0, decibels.length)
              .mapToDouble(bin -> 100.0 * timeline.frameErrors()[bin] / timeline.frames()[bin])
              .toArray();
      double lowest = Math.min(-3, Math.floor(finite(decibels).min().orElse(0) - 0.5));
      double highest = Math.max(1, finite(decibels).max().orElse(0));
      double worst = finite(rates).max().orElse(0);
      figures.add(
          Figure.of(
              "signal-" + (i + 1),
              "Signal against time for "
                  + name
                  + ": the variance of the readings, against its usual value. Marks are events.",
              chart(timeline, decibels, "signal (dB)", lowest, highest)));
      figures.add(
          Figure.of(
              "errors-" + (i + 1),
              "The frames that were wrong at each time.",
              chart(timeline, rates, "frame errors (%)", 0, worst > 0 ? worst : 1)));
    }
    return figures;
  }

  static Optional<Timeline> timeline(Row row) {
    return Optional.ofNullable(row.point().onRig())
        .map(Point.OnRig::timeline)
        .filter(
            timeline -> LongStream.of(timeline.frames()).filter(frames -> frames > 0).count() > 1);
  }

  private static DoubleStream finite(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite);
  }

  private static Plot chart(
      Timeline timeline, double[] values, String up, double bottom, double highest) {
    double top = highest + 0.3 * (highest - bottom);
    double end = timeline.binSeconds() * values.length;
    String unit = end >= 2 ? "s" : end >= 2e-3 ? "ms" : "µs";
    double scale = end >= 2 ? 1 : end >= 2e-3 ? 1e3 : 1e6;
    Plot chart = new Plot("time (" + unit + ")", up);
    int[] bins =
        IntStream.range(0, values.length).filter(bin -> timeline.frames()[bin] > 0).toArray();
    chart.line(
        IntStream.of(bins)
            .mapToDouble(bin -> scale * timeline.binSeconds() * (bin + 0.5))
            .toArray(),
        IntStream.of(bins)
            .mapToDouble(bin -> Double.isNaN(values[bin]) ? bottom : values[bin])
            .toArray(),
        Plot.colour(0),
        Plot.Line.SOLID);
    List<LinkEvent> events = timeline.events().stream().limit(MOST_MARKS).toList();
    LinkEvent.Kind[] kinds = LinkEvent.Kind.values();
    for (int row = 0; row < kinds.length; row++) {
      LinkEvent.Kind kind = kinds[row];
      List<LinkEvent> some = events.stream().filter(event -> event.kind() == kind).toList();
      // Each kind has a height of its own, with a bar for as long as an event lasts.
      double height = top - (0.025 + 0.042 * row) * (top - bottom);
      Color colour = Plot.colour(1 + row);
      for (LinkEvent event : some) {
        double[] times = {
          scale * event.seconds(), scale * Math.min(end, event.seconds() + event.durationSeconds())
        };
        chart.line(times, new double[] {height, height}, colour, Plot.Line.THICK);
      }
      if (!some.isEmpty()) {
        double[] starts = some.stream().mapToDouble(event -> scale * event.seconds()).toArray();
        chart.add(
            kind.key().replace('-', ' '),
            starts,
            Arrays.stream(starts).map(start -> height).toArray(),
            colour,
            Plot.Line.NONE,
            Plot.Marker.of(row));
      }
    }
    chart.up.limit(bottom, top);
    chart.across.limit(0, scale * end);
    return chart;
  }
}
