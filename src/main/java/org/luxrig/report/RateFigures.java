package org.luxrig.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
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
  private static final List<String> KINDS = List.of("measured", "predicted", "model's best");

  /** Labels that are longer than this together do not fit side by side. */
  private static final int ACROSS_CHARACTERS = 40;

  private final Plot plot;
  private final boolean sideways;
  private final boolean frames;
  private final List<Json> data = new ArrayList<>();
  private final DoubleSummaryStatistics range = new DoubleSummaryStatistics();

  private RateFigures(String axis, boolean sideways, boolean frames) {
    String quantity = frames ? "frame error rate" : "bit error rate";
    plot = sideways ? new Plot(quantity, "") : new Plot(axis, quantity);
    this.sideways = sideways;
    this.frames = frames;
  }

  private Estimate rate(Tally tally) {
    return frames ? tally.frameErrorRate() : tally.bitErrorRate();
  }

  /** Measured, predicted and the model's best error rates, side by side for each row. */
  static List<Figure> beside(String axis, List<Row> rows, FigureOptions options) {
    return Stream.of(true, false).map(frames -> beside(axis, rows, frames, options)).toList();
  }

  private static Figure beside(String axis, List<Row> rows, boolean frames, FigureOptions options) {
    boolean sideways =
        rows.size() * rows.stream().mapToInt(row -> row.label().length() + 2).max().orElseThrow()
            > ACROSS_CHARACTERS;
    RateFigures figure = new RateFigures(axis, sideways, frames);
    (sideways ? figure.plot.up : figure.plot.across).names = rows.stream().map(Row::label).toList();
    for (int kind = 0; kind < KINDS.size(); kind++) {
      int before = figure.data.size();
      for (int i = 0; i < rows.size(); i++) {
        Point.OnRig rig = Objects.requireNonNull(rows.get(i).point().onRig());
        Tally tally =
            kind == 0 ? rows.get(i).point().tally() : kind == 1 ? rig.predicted() : rig.best();
        if (tally != null) {
          figure.mark(i + (sideways ? 0.27 : 0.18) * (kind - 1), tally, kind);
          figure.note(
              new Json().put("label", rows.get(i).label()).put("kind", KINDS.get(kind)), tally);
        }
      }
      if (figure.data.size() > before) {
        figure.plot.add(
            KINDS.get(kind),
            new double[0],
            new double[0],
            Plot.colour(kind),
            Plot.Line.NONE,
            Plot.Marker.of(kind));
      }
    }
    figure.scale(options);
    String caption =
        "Measured; predicted by simulating the same receiver on the calibration; and the model's"
            + " best, which is maximum likelihood on the calibration: a bound for the fitted model,"
            + " not for the link. ";
    return new Figure(
        frames ? "error-rates" : "bit-error-rates",
        frames ? caption + KEY : "The same for bits.",
        figure.plot,
        figure.data);
  }

  /** For each quantity that is swept, the frame and the bit error rates against it. */
  static List<Figure> curves(List<Row> rows, FigureOptions options) {
    Map<String, Map<String, List<Row>>> axes = new LinkedHashMap<>();
    for (Row row : rows) {
      if (row.place().size() < 2 && Double.isFinite(across(row))) {
        Point.Setting setting = row.point().setting();
        String axis =
            setting != null
                ? setting.axis()
                : row.place().keySet().stream().findFirst().orElse(Point.Swept.AMPLITUDE);
        axes.computeIfAbsent(axis, unused -> new LinkedHashMap<>())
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
            Stream.of(true, false)
                .forEach(frames -> figures.add(curves(axis, curves, frames, options)));
          }
        });
    return figures;
  }

  private static double across(Row row) {
    Point point = row.point();
    if (!row.place().isEmpty()) {
      return row.place().values().iterator().next();
    }
    return point.setting() != null
        ? point.setting().value()
        : point.onRig() != null ? point.onRig().amplitude() : point.ebN0Db();
  }

  private static Figure curves(
      String key, Map<String, List<Row>> curves, boolean frames, FigureOptions options) {
    List<Row> all = curves.values().stream().flatMap(List::stream).toList();
    SweptAxis axis =
        SweptAxis.of(
            key, all.stream().mapToDouble(RateFigures::across).toArray(), !all.get(0).measured());
    RateFigures figure = new RateFigures(axis.title(), false, frames);
    boolean dashed = false;
    int index = 0;
    for (Map.Entry<String, List<Row>> curve : curves.entrySet()) {
      dashed |= figure.curve(curve.getKey(), curve.getValue(), key, axis.unit(), index++);
    }
    figure.scale(options);
    figure.plot.across.logarithmic =
        axis.logarithmic() && (options.across().isEmpty() || options.across().get(0) > 0);
    if (!options.across().isEmpty()) {
      figure.plot.across.limit(options.across().get(0), options.across().get(1));
    }
    String dashes =
        !dashed
            ? ""
            : all.get(0).measured()
                ? " Dashed: predicted from the calibration."
                : " Dashed: the analytic approximation.";
    return new Figure(
        (frames ? "fer-" : "ber-") + SweptAxis.fileName(key),
        (frames ? "Frame" : "Bit") + " error rates. " + KEY + dashes,
        figure.plot,
        figure.data);
  }

  /** Returns whether a dashed line was drawn beside it. */
  private boolean curve(String name, List<Row> rows, String key, double unit, int index) {
    ToDoubleFunction<Row> expected =
        row -> {
          Point point = row.point();
          Tally predicted = point.onRig() == null ? null : point.onRig().predicted();
          return predicted != null
              ? rate(predicted).value()
              : frames || point.setting() == null
                  ? Double.NaN
                  : point.setting().figures().getOrDefault(Point.Setting.ANALYTIC_BER, Double.NaN);
        };
    join(rows, row -> rate(row.point().tally()).value(), unit, index, Plot.Line.SOLID);
    for (Row row : rows) {
      mark(across(row) / unit, row.point().tally(), index);
      note(new Json().put("curve", name).put(key, across(row)), row.point().tally())
          .put("expected", expected.applyAsDouble(row));
    }
    if (!name.isEmpty()) {
      plot.add(
          name,
          new double[0],
          new double[0],
          Plot.colour(index),
          Plot.Line.SOLID,
          Plot.Marker.of(index));
    }
    return join(rows, expected, unit, index, Plot.Line.DASHED);
  }

  private boolean join(
      List<Row> rows, ToDoubleFunction<Row> rate, double unit, int index, Plot.Line line) {
    List<Row> drawn = rows.stream().filter(row -> rate.applyAsDouble(row) > 1e-15).toList();
    if (drawn.size() > 1) {
      drawn.stream().mapToDouble(rate).forEach(range);
      plot.line(
          drawn.stream().mapToDouble(row -> across(row) / unit).toArray(),
          drawn.stream().mapToDouble(rate).toArray(),
          Plot.colour(index),
          line);
    }
    return drawn.size() > 1;
  }

  private Json note(Json place, Tally tally) {
    data.add(
        place
            .putInterval("rate", rate(tally))
            .put("upperBound", tally.frameErrors() == 0)
            .put("frames", tally.frames())
            .put("frameErrors", tally.frameErrors()));
    return place;
  }

  private void mark(double place, Tally tally, int index) {
    Estimate rate = rate(tally);
    boolean bound = rate.value() == 0;
    double[] value = {bound ? rate.high() : rate.value()};
    // With no errors, a bit error rate's bar reaches from its cautious bound down to 3/N.
    double lowest =
        !bound
            ? Math.max(rate.low(), rate.value() / 100)
            : frames ? rate.high() : tally.independentBitErrorBound();
    double[] bar = {lowest, rate.high()};
    double[] places = {place, place};
    plot.line(sideways ? bar : places, sideways ? places : bar, Plot.colour(index), Plot.Line.THIN);
    double[] at = {place};
    Plot.Marker marker = bound ? Plot.Marker.UPPER_BOUND : Plot.Marker.of(index);
    plot.add(
        null,
        sideways ? value : at,
        sideways ? at : value,
        Plot.colour(index),
        Plot.Line.NONE,
        marker);
    Arrays.stream(bar).forEach(range);
  }

  private void scale(FigureOptions options) {
    if (!frames && options.fecLimit() > 0) {
      plot.rules.add(new Plot.Rule(!sideways, options.fecLimit(), "FEC limit"));
      range.accept(options.fecLimit());
    }
    double high = Math.pow(10, Math.ceil(Math.log10(range.getMax())));
    double low = Math.min(high / 10, Math.pow(10, Math.floor(Math.log10(range.getMin()))));
    Plot.Axis rates = sideways ? plot.across : plot.up;
    rates.logarithmic = true;
    rates.limit(
        options.up().isEmpty() ? low : options.up().get(0),
        options.up().isEmpty() ? high : options.up().get(1));
  }
}
