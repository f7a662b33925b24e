package org.luxrig.report;

import static org.luxrig.report.Charts.HALF_WIDTH;
import static org.luxrig.report.Charts.HEIGHT;
import static org.luxrig.report.Charts.chart;
import static org.luxrig.report.Charts.colour;
import static org.luxrig.report.Charts.dots;
import static org.luxrig.report.Charts.line;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.knowm.xchart.XYChart;
import org.luxrig.scheme.Quality;

/** The figures of schemes that have a constellation. */
final class QualityFigures {
  private QualityFigures() {}

  /** The figures of rows that all have a quality. */
  static List<Figure> of(List<Row> rows) {
    if (rows.isEmpty()) {
      return List.of();
    }
    Map<String, Quality> named = new LinkedHashMap<>();
    rows.forEach(row -> named.put(row.fullName(), Objects.requireNonNull(row.point().quality())));
    List<Figure> figures = new ArrayList<>();
    String caption = "Signal-to-noise ratio of each subcarrier, distortion included.";
    figures.add(Figure.of("subcarriers", caption, subcarriers(named)));
    caption = "Distribution of the peak power that is sent, " + rows.get(0).fullName() + ".";
    figures.add(Figure.of("peaks", caption, peaks(named.values().iterator().next())));
    for (Map.Entry<String, Quality> entry : named.entrySet()) {
      int index = figures.size() - 2;
      caption = "Received constellation, " + entry.getKey() + ".";
      XYChart chart = constellation(entry.getValue(), index);
      figures.add(Figure.of("constellation-" + (index + 1), caption, chart));
    }
    return figures;
  }

  private static XYChart constellation(Quality quality, int index) {
    double[][] points = quality.constellation();
    boolean real = quality.subcarriers().size() == 1;
    XYChart chart =
        chart(
            HALF_WIDTH,
            HALF_WIDTH - 30,
            real ? "level (unit energy)" : "in phase (unit energy)",
            real ? "chip" : "quadrature");

    double[] up =
        real ? IntStream.range(0, points[0].length).asDoubleStream().toArray() : points[1];
    dots(chart, null, points[0], up, colour(index, 130));
    chart.getStyler().setXAxisMin(-2.0).setXAxisMax(2.0).setMarkerSize(3).setLegendVisible(false);
    if (!real) {
      chart.getStyler().setYAxisMin(-2.0).setYAxisMax(2.0);
    }
    return chart;
  }

  private static XYChart subcarriers(Map<String, Quality> qualities) {
    XYChart chart = chart(HALF_WIDTH, HEIGHT, "subcarrier", "signal-to-noise ratio (dB)");
    int index = 0;
    for (Map.Entry<String, Quality> entry : qualities.entrySet()) {
      List<Quality.Subcarrier> carriers = entry.getValue().subcarriers();
      dots(
          chart,
          entry.getKey(),
          carriers.stream().mapToDouble(Quality.Subcarrier::index).toArray(),
          carriers.stream().mapToDouble(Quality.Subcarrier::snrDb).toArray(),
          colour(index++));
    }
    DoubleSummaryStatistics range =
        qualities.values().stream()
            .flatMap(one -> one.subcarriers().stream())
            .mapToDouble(Quality.Subcarrier::snrDb)
            .summaryStatistics();
    chart
        .getStyler()
        .setYAxisMin(5 * Math.floor(range.getMin() / 5))
        .setYAxisMax(5 * Math.floor(range.getMax() / 5) + 5)
        .setMarkerSize(5);
    return chart;
  }

  private static XYChart peaks(Quality quality) {
    XYChart chart =
        chart(HALF_WIDTH, HEIGHT, "peak-to-average power (dB)", "part of the symbols above it");
    double[] parts =
        IntStream.rangeClosed(0, 60).mapToDouble(i -> Math.pow(10, -i / 20.0)).toArray();
    double[] levels = Arrays.stream(parts).map(quality::paprDb).toArray();
    line(chart, levels, parts, colour(0), 1.8f);
    chart
        .getStyler()
        .setYAxisLogarithmic(true)
        .setYAxisLogarithmicDecadeOnly(true)
        .setYAxisDecimalPattern("0E0");
    chart
        .getStyler()
        .setXAxisMin(0.0)
        .setXAxisMax(Math.ceil(levels[levels.length - 1]) + 1)
        .setLegendVisible(false);
    return chart;
  }
}
