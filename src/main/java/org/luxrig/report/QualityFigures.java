package org.luxrig.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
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
      Plot chart = constellation(entry.getValue(), index);
      figures.add(Figure.of("constellation-" + (index + 1), caption, chart));
    }
    return figures;
  }

  private static Plot constellation(Quality quality, int index) {
    double[][] points = quality.constellation();
    boolean real = quality.subcarriers().size() == 1;
    Plot plot =
        new Plot(
            real ? "level (unit energy)" : "in phase (unit energy)", real ? "chip" : "quadrature");
    double[] up =
        real ? IntStream.range(0, points[0].length).asDoubleStream().toArray() : points[1];
    plot.add(null, points[0], up, Plot.colour(index, 130), Plot.Line.NONE, Plot.Marker.DOT);
    plot.across.limit(-2, 2);
    if (!real) {
      plot.up.limit(-2, 2);
      plot.shape = 1;
    }
    return plot;
  }

  private static Plot subcarriers(Map<String, Quality> qualities) {
    Plot plot = new Plot("subcarrier", "signal-to-noise ratio (dB)");
    int index = 0;
    for (Map.Entry<String, Quality> entry : qualities.entrySet()) {
      List<Quality.Subcarrier> carriers = entry.getValue().subcarriers();
      plot.add(
          qualities.size() == 1 ? null : entry.getKey(),
          carriers.stream().mapToDouble(Quality.Subcarrier::index).toArray(),
          carriers.stream().mapToDouble(Quality.Subcarrier::snrDb).toArray(),
          Plot.colour(index),
          Plot.Line.NONE,
          Plot.Marker.of(index++));
    }
    DoubleSummaryStatistics range =
        qualities.values().stream()
            .flatMap(one -> one.subcarriers().stream())
            .mapToDouble(Quality.Subcarrier::snrDb)
            .summaryStatistics();
    plot.up.limit(5 * Math.floor(range.getMin() / 5), 5 * Math.floor(range.getMax() / 5) + 5);
    return plot;
  }

  private static Plot peaks(Quality quality) {
    Plot plot = new Plot("peak-to-average power (dB)", "part of the symbols above it");
    double[] parts =
        IntStream.rangeClosed(0, 60).mapToDouble(i -> Math.pow(10, -i / 20.0)).toArray();
    double[] levels = Arrays.stream(parts).map(quality::paprDb).toArray();
    plot.line(levels, parts, Plot.colour(0), Plot.Line.SOLID);
    plot.up.logarithmic = true;
    plot.up.limit(1e-3, 1);
    plot.across.limit(0, Math.ceil(levels[levels.length - 1]) + 1);
    return plot;
  }
}
