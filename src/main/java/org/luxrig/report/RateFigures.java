package org.luxrig.report;

import java.awt.BasicStroke;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.style.AxesChartStyler;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;
import org.luxrig.format.Json;
import org.luxrig.run.Point;
import org.luxrig.run.Tally;
import org.luxrig.signal.Estimate;

/**
 * The figures of error rates. Bars are intervals, and a point with no errors is drawn at its upper
 * bound.
 */
final class RateFigures {
  private static final String KEY =
      "Bars are 95% intervals. A triangle that points down is an upper bound: there were no"
          + " errors.";
  private static final List<Marker> MARKERS =
      List.of(
          SeriesMarkers.CIRCLE,
          SeriesMarkers.SQUARE,
          SeriesMarkers.DIAMOND,
          SeriesMarkers.TRIANGLE_UP);
  private static final List<String> KINDS = List.of("measured", "predicted", "model's best");
  private static final int LEGEND_ROW = 22;

  /** Labels that are longer than this together do not fit side by side. */
  private static final int ACROSS_CHARACTERS = 100;

  private static final Map<String, String> AXES =
      Map.ofEntries(
          Map.entry(Point.Setting.EBN0, "Eb/N0 (dB)"),
          Map.entry("amplitude", "amplitude (part of full drive)"),
          Map.entry("ts", "time for each bit (s)"),
          Map.entry("tb", "time for each bit (s)"),
          Map.entry("r0", "distance (µm)"),
          Map.entry("distance", "distance (µm)"),
          Map.entry("rr", "radius of the receiver (µm)"),
          Map.entry("d", "coefficient of diffusion (µm²/s)"),
          Map.entry("drift", "drift (µm/s)"),
          Map.entry("counting", "variance of the counter (molecules²)"));

  private final XYChart chart;
  private final boolean sideways;
  private final List<Json> data = new ArrayList<>();
  private final DoubleSummaryStatistics range = new DoubleSummaryStatistics();

  private RateFigures(XYChart chart, boolean sideways) {
    this.chart = chart;
    this.sideways = sideways;
  }

  /** Measured, predicted and the model's best frame error rates, side by side for each row. */
  static Figure beside(String axis, List<Row> rows) {
    boolean sideways =
        rows.size() * rows.stream().mapToInt(row -> row.label().length() + 2).max().orElseThrow()
            > ACROSS_CHARACTERS;
    XYChart chart =
        sideways
            ? Charts.chart(2 * Charts.HALF_WIDTH, 110 + 36 * rows.size(), "frame error rate", "")
            : Charts.chart(2 * Charts.HALF_WIDTH, 400, axis, "frame error rate");
    RateFigures figure = new RateFigures(chart, sideways);
    for (int kind = 0; kind < KINDS.size(); kind++) {
      boolean listed = false;
      for (int i = 0; i < rows.size(); i++) {
        Point.OnRig rig = Objects.requireNonNull(rows.get(i).point().onRig());
        Tally tally =
            kind == 0 ? rows.get(i).point().tally() : kind == 1 ? rig.predicted() : rig.best();
        if (tally != null) {
          double place = i + (sideways ? 0.25 : 0.13) * (kind - 1);
          boolean lists = !listed && tally.frameErrors() > 0;
          figure.mark(
              sideways ? -place : place,
              tally.frameErrorRate(),
              kind,
              lists ? KINDS.get(kind) : null);
          figure.data.add(
              numbers(
                  new Json().put("label", rows.get(i).label()).put("kind", KINDS.get(kind)),
                  tally,
                  tally.frameErrorRate()));
          listed |= lists;
        }
      }
    }
    figure.scale();
    figure.label(rows);
    return new Figure(
        "error-rates",
        "Measured; predicted by simulating the same receiver on the calibration; and the model's"
            + " best, which is maximum likelihood on the calibration: a bound for the fitted model,"
            + " not for the link. "
            + KEY,
        chart,
        figure.data);
  }

  private void label(List<Row> rows) {
    // XChart never stops looking for ticks unless their labels all differ, even the blank ones.
    Map<Double, String> blanks = new HashMap<>();
    Function<Double, String> labels =
        at -> {
          double place = sideways ? -at : at;
          String blank =
              blanks.computeIfAbsent(
                  at, unused -> Charts.ZERO_WIDTH_SPACE.repeat(blanks.size() + 1));
          return place == Math.rint(place) && place >= 0 && place < rows.size()
              ? Charts.plain(rows.get((int) place).label()) + blank
              : blank;
        };
    XYStyler style = chart.getStyler();
    if (sideways) {
      style
          .setYAxisMin(0.5 - rows.size())
          .setYAxisMax(0.5)
          .setYAxisTickMarkSpacingHint(24)
          .setPlotGridHorizontalLinesVisible(false)
          .setYAxisLabelAlignment(AxesChartStyler.TextAlignment.Right);
      style.setyAxisTickLabelsFormattingFunction(labels);
    } else {
      style
          .setXAxisMin(-0.5)
          .setXAxisMax(rows.size() - 0.5)
          .setXAxisTickMarkSpacingHint(Math.min(100, 700 / rows.size()))
          .setPlotGridVerticalLinesVisible(false);
      style.setxAxisTickLabelsFormattingFunction(labels);
    }
    style.setAxisTicksMarksVisible(false).setMarkerSize(10);
  }

  /** For each quantity that is swept, the frame and the bit error rates against it. */
  static List<Figure> curves(List<Row> rows) {
    Map<String, Map<String, List<Row>>> axes = new LinkedHashMap<>();
    for (Row row : rows) {
      Point.Setting setting = row.point().setting();
      if (Double.isFinite(across(row))) {
        axes.computeIfAbsent(
                setting == null ? "amplitude" : setting.axis(), unused -> new LinkedHashMap<>())
            .computeIfAbsent(row.curve(), unused -> new ArrayList<>())
            .add(row);
      }
    }
    List<Figure> figures = new ArrayList<>();
    axes.forEach(
        (axis, curves) -> {
          curves
              .values()
              .forEach(curve -> curve.sort(Comparator.comparingDouble(RateFigures::across)));
          curves.values().removeIf(curve -> curve.size() == 1 && curve.get(0).measured());
          if (!curves.isEmpty()) {
            Stream.of(true, false).forEach(frames -> figures.add(curves(axis, curves, frames)));
          }
        });
    return figures;
  }

  private static double across(Row row) {
    Point point = row.point();
    return point.setting() != null
        ? point.setting().value()
        : point.onRig() != null ? point.onRig().amplitude() : point.ebN0Db();
  }

  private static Figure curves(String axis, Map<String, List<Row>> curves, boolean frames) {
    boolean named = !curves.keySet().equals(Set.of(""));
    String quantity = frames ? "frame error rate" : "bit error rate";
    XYChart chart =
        Charts.chart(
            Charts.HALF_WIDTH,
            Charts.HEIGHT + (named ? LEGEND_ROW * curves.size() : 0),
            AXES.getOrDefault(axis, axis),
            quantity);
    RateFigures figure = new RateFigures(chart, false);
    boolean dashed = false;
    int index = 0;
    for (Map.Entry<String, List<Row>> curve : curves.entrySet()) {
      dashed |= figure.curve(curve.getKey(), curve.getValue(), axis, frames, index++);
    }
    figure.scale();
    DoubleSummaryStatistics span =
        curves.values().stream()
            .flatMap(List::stream)
            .mapToDouble(RateFigures::across)
            .summaryStatistics();
    if (span.getMin() == span.getMax()) {
      chart.getStyler().setXAxisMin(span.getMin() - 1).setXAxisMax(span.getMax() + 1);
    }
    chart
        .getStyler()
        .setXAxisTickMarkSpacingHint(55)
        .setLegendVisible(named)
        .setLegendLayout(Styler.LegendLayout.Vertical);
    String dashes =
        !dashed
            ? ""
            : axis.equals("amplitude")
                ? " Dashed: predicted from the calibration."
                : " Dashed: the analytic approximation.";
    return new Figure(
        (frames ? "fer-" : "ber-") + axis,
        (frames ? "Frame" : "Bit") + " error rates. " + KEY + dashes,
        chart,
        figure.data);
  }

  /** Returns whether a dashed line was drawn beside it. */
  private boolean curve(String name, List<Row> rows, String axis, boolean frames, int index) {
    Function<Tally, Estimate> rate = frames ? Tally::frameErrorRate : Tally::bitErrorRate;
    ToDoubleFunction<Row> expected =
        row -> {
          Point point = row.point();
          Tally predicted = point.onRig() == null ? null : point.onRig().predicted();
          return predicted != null
              ? rate.apply(predicted).value()
              : frames || point.setting() == null
                  ? Double.NaN
                  : point.setting().figures().getOrDefault(Point.Setting.ANALYTIC_BER, Double.NaN);
        };
    join(rows, row -> rate.apply(row.point().tally()).value(), index, new BasicStroke(1.4f));
    Row listed =
        rows.stream()
            .filter(row -> row.point().tally().frameErrors() > 0)
            .findFirst()
            .orElse(rows.get(0));
    boolean inLegend = false;
    for (Row row : rows) {
      Tally tally = row.point().tally();
      boolean lists = !inLegend && row.equals(listed) && !name.isEmpty();
      mark(across(row), rate.apply(tally), index, lists ? name : null);
      inLegend |= lists;
      data.add(
          numbers(new Json().put("curve", name).put(axis, across(row)), tally, rate.apply(tally))
              .put("expected", expected.applyAsDouble(row)));
    }
    return join(
        rows,
        expected,
        index,
        new BasicStroke(
            1.2f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {5, 4}, 0));
  }

  private boolean join(List<Row> rows, ToDoubleFunction<Row> rate, int index, BasicStroke stroke) {
    List<Row> drawn = rows.stream().filter(row -> rate.applyAsDouble(row) > 1e-15).toList();
    if (drawn.size() > 1) {
      drawn.stream().mapToDouble(rate).forEach(range);
      Charts.line(
              chart,
              drawn.stream().mapToDouble(RateFigures::across).toArray(),
              drawn.stream().mapToDouble(rate).toArray(),
              Charts.colour(index),
              1)
          .setLineStyle(stroke);
    }
    return drawn.size() > 1;
  }

  private static Json numbers(Json place, Tally tally, Estimate rate) {
    return place
        .putInterval("rate", rate)
        .put("upperBound", rate.value() == 0)
        .put("frames", tally.frames())
        .put("frameErrors", tally.frameErrors());
  }

  private void mark(double place, Estimate rate, int index, @Nullable String name) {
    boolean bound = rate.value() == 0;
    double[] value = {bound ? rate.high() : rate.value()};
    double[] bar = {bound ? rate.high() : Math.max(rate.low(), rate.value() / 100), rate.high()};
    double[] places = {place, place};
    Charts.line(
        chart, sideways ? bar : places, sideways ? places : bar, Charts.colour(index), 1.4f);
    Charts.dots(
            chart,
            name,
            sideways ? value : new double[] {place},
            sideways ? new double[] {place} : value,
            Charts.colour(index))
        .setMarker(bound ? SeriesMarkers.TRIANGLE_DOWN : MARKERS.get(index % MARKERS.size()));
    Arrays.stream(bar).forEach(range);
  }

  private void scale() {
    double high = Math.pow(10, Math.ceil(Math.log10(range.getMax())));
    double low = Math.min(high / 10, Math.pow(10, Math.floor(Math.log10(range.getMin()))));
    XYStyler style = chart.getStyler();
    if (sideways) {
      style
          .setXAxisLogarithmic(true)
          .setXAxisLogarithmicDecadeOnly(true)
          .setXAxisDecimalPattern("0E0")
          .setXAxisMin(low)
          .setXAxisMax(high);
    } else {
      style
          .setYAxisLogarithmic(true)
          .setYAxisLogarithmicDecadeOnly(true)
          .setYAxisDecimalPattern("0E0")
          .setYAxisMin(low)
          .setYAxisMax(high);
    }
  }
}
