package org.luxrig.report;

import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.luxrig.format.Json;
import org.luxrig.run.Point;

/** The heat maps of a measurement in which two quantities were swept. */
final class MapFigures {
  /** More curves than this get no maps, since each has three. */
  private static final int MOST_CURVES = 12;

  private final List<Row> rows;
  private final List<String> keys;
  private final double[][] centres = new double[2][];
  private final SweptAxis[] axes = new SweptAxis[2];

  private MapFigures(List<Row> rows) {
    this.rows = rows;
    keys = List.copyOf(rows.get(0).place().keySet());
    for (int i = 0; i < 2; i++) {
      int axis = i;
      centres[i] = rows.stream().mapToDouble(row -> value(row, axis)).distinct().sorted().toArray();
      axes[i] = SweptAxis.of(keys.get(i), centres[i], false);
    }
  }

  /** For each curve, maps of the bit error rate, of Eb/N0 and of the goodput. */
  static List<Figure> of(List<Row> all, double fecLimit) {
    Map<List<Object>, List<Row>> curves =
        all.stream()
            .filter(row -> row.place().size() == 2)
            .collect(
                Collectors.groupingBy(
                    row -> List.of(row.curve(), row.place().keySet()),
                    LinkedHashMap::new,
                    Collectors.toList()));
    List<Figure> figures = new ArrayList<>();
    for (List<Row> rows : curves.values().stream().limit(MOST_CURVES).toList()) {
      String suffix = curves.size() == 1 ? "" : "-" + (figures.size() / 3 + 1);
      String of = rows.get(0).curve().isEmpty() ? "" : ", " + rows.get(0).curve();
      MapFigures maps = new MapFigures(rows);
      Plot.Axis rates = new Plot.Axis("bit error rate");
      rates.logarithmic = true;
      Predicate<Point> passes = point -> point.tally().bitErrorRate().high() < fecLimit;
      String dots =
          fecLimit > 0
              ? " Dots: the whole interval is under the FEC limit of "
                  + Table.scientific(fecLimit)
                  + "."
              : "";
      figures.add(
          maps.figure(
              "map-ber" + suffix,
              "Bit error rate" + of + ". Where no bit was wrong, the colour is the darkest." + dots,
              rates,
              point -> point.tally().bitErrorRate().value(),
              passes));
      figures.add(
          maps.figure(
              "map-ebn0" + suffix,
              "Calibrated Eb/N0" + of + ".",
              new Plot.Axis("Eb/N0 (dB)"),
              Point::ebN0Db,
              point -> false));
      ToDoubleFunction<Point> goodput = point -> Objects.requireNonNull(point.onRig()).goodput();
      SweptAxis speed =
          SweptAxis.of(
              Point.Swept.SYMBOL_RATE,
              rows.stream().map(Row::point).mapToDouble(goodput).toArray(),
              false);
      String title =
          speed.title().contains("Bd")
              ? speed.title().replace("symbol rate", "goodput").replace("Bd", "b/s")
              : "goodput (b/s)";
      Plot.Axis speeds = new Plot.Axis(title);
      speeds.low = 0;
      figures.add(
          maps.figure(
              "map-goodput" + suffix,
              "Goodput" + of + "." + dots,
              speeds,
              point -> goodput.applyAsDouble(point) / speed.unit(),
              passes));
    }
    return figures;
  }

  private double value(Row row, int axis) {
    return row.place().getOrDefault(keys.get(axis), Double.NaN);
  }

  private Figure figure(
      String name,
      String caption,
      Plot.Axis scale,
      ToDoubleFunction<Point> quantity,
      Predicate<Point> marked) {
    double[][] values = new double[centres[0].length][centres[1].length];
    Arrays.stream(values).forEach(column -> Arrays.fill(column, Double.NaN));
    List<Json> data = new ArrayList<>();
    for (Row row : rows) {
      double value = quantity.applyAsDouble(row.point());
      values[Arrays.binarySearch(centres[0], value(row, 0))][
              Arrays.binarySearch(centres[1], value(row, 1))] =
          value;
      data.add(
          new Json()
              .put(keys.get(0), value(row, 0))
              .put(keys.get(1), value(row, 1))
              .put("value", value));
    }
    DoubleSummaryStatistics range =
        Arrays.stream(values)
            .flatMapToDouble(Arrays::stream)
            .filter(value -> Double.isFinite(value) && (value > 0 || !scale.logarithmic))
            .summaryStatistics();
    double low = range.getCount() == 0 ? 1e-4 : range.getMin();
    double high = range.getCount() == 0 ? 1e-2 : range.getMax();
    if (scale.logarithmic) {
      scale.limit(
          Math.pow(10, Math.floor(Math.log10(low))),
          Math.pow(10, Math.floor(Math.log10(high)) + 1));
    } else {
      scale.limit(Double.isNaN(scale.low) ? low : scale.low, high > low ? high : low + 1);
    }
    Plot plot = new Plot(axes[0].title(), axes[1].title());
    double[] columns = Arrays.stream(centres[0]).map(value -> value / axes[0].unit()).toArray();
    double[] lines = Arrays.stream(centres[1]).map(value -> value / axes[1].unit()).toArray();
    plot.cells = new Plot.Cells(columns, lines, values, scale);
    double[] across = HeatMap.edges(columns);
    double[] up = HeatMap.edges(lines);
    plot.across.limit(across[0], across[columns.length]);
    plot.up.limit(up[0], up[lines.length]);
    // A floor plan keeps its proportions.
    boolean plan = Set.copyOf(keys).equals(Set.of("room.x", "room.y"));
    plot.shape =
        plan
            ? Math.max(
                0.3,
                Math.min(2, (plot.up.high - plot.up.low) / (plot.across.high - plot.across.low)))
            : 0.9;
    List<Row> dotted = rows.stream().filter(row -> marked.test(row.point())).toList();
    plot.add(
        null,
        dotted.stream().mapToDouble(row -> value(row, 0) / axes[0].unit()).toArray(),
        dotted.stream().mapToDouble(row -> value(row, 1) / axes[1].unit()).toArray(),
        scale.logarithmic ? Color.WHITE : Color.BLACK,
        Plot.Line.NONE,
        Plot.Marker.DOT);
    return new Figure(name, caption, plot, data);
  }
}
