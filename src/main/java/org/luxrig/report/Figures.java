package org.luxrig.report;

import static org.luxrig.report.Charts.HALF_WIDTH;
import static org.luxrig.report.Charts.HEIGHT;
import static org.luxrig.report.Charts.ZERO_WIDTH_SPACE;
import static org.luxrig.report.Charts.chart;
import static org.luxrig.report.Charts.colour;
import static org.luxrig.report.Charts.dots;
import static org.luxrig.report.Charts.line;
import static org.luxrig.report.Charts.svg;

import java.awt.Color;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;
import org.luxrig.calibration.Noise;
import org.luxrig.link.Eye;
import org.luxrig.run.Point;
import org.luxrig.run.Tally;
import org.luxrig.signal.Estimate;
import org.luxrig.signal.Fir;

/** The report's figures, as SVG. */
final class Figures {
  private Figures() {}

  /** Measured, predicted and best possible frame error rates, side by side for each row. */
  static String errorRates(String axis, List<Row> rows) {
    XYChart chart = chart(2 * HALF_WIDTH, 400, axis, "frame error rate");
    List<String> names =
        List.of(
            rows.get(0).point().onRig() == null ? "simulated" : "measured",
            "predicted",
            "best possible");
    List<Marker> markers =
        List.of(SeriesMarkers.CIRCLE, SeriesMarkers.SQUARE, SeriesMarkers.DIAMOND);
    double lowest = 0.1;
    for (int kind = 0; kind < names.size(); kind++) {
      boolean inLegend = false;
      for (int i = 0; i < rows.size(); i++) {
        Optional<Estimate> rate = tally(rows.get(i).point(), kind).map(Tally::frameErrorRate);
        if (rate.isPresent()) {
          double x = i + 0.13 * (kind - 1);
          boolean bound = rate.get().value() == 0;
          double value = bound ? rate.get().high() : rate.get().value();
          double low = bound ? value : Math.max(rate.get().low(), value / 100);
          line(
              chart,
              new double[] {x, x},
              new double[] {low, rate.get().high()},
              colour(kind),
              1.6f);
          boolean listed = !inLegend && !bound;
          dots(
                  chart,
                  listed ? names.get(kind) : null,
                  new double[] {x},
                  new double[] {value},
                  colour(kind))
              .setMarker(bound ? SeriesMarkers.TRIANGLE_DOWN : markers.get(kind));
          inLegend |= listed;
          lowest = Math.min(lowest, low);
        }
      }
    }
    XYStyler style = chart.getStyler();
    style
        .setYAxisLogarithmic(true)
        .setYAxisLogarithmicDecadeOnly(true)
        .setYAxisDecimalPattern("0E0");
    style.setYAxisMin(Math.pow(10, Math.floor(Math.log10(lowest)))).setYAxisMax(1.0);
    style
        .setXAxisMin(-0.5)
        .setXAxisMax(rows.size() - 0.5)
        .setXAxisTickMarkSpacingHint(Math.min(100, 700 / rows.size()));
    style.setPlotGridVerticalLinesVisible(false).setAxisTicksMarksVisible(false);
    style.setMarkerSize(10);
    // XChart never stops looking for ticks unless their labels all differ, even the blank ones.
    Map<Double, String> blanks = new HashMap<>();
    style.setxAxisTickLabelsFormattingFunction(
        x -> {
          String blank =
              blanks.computeIfAbsent(x, unused -> ZERO_WIDTH_SPACE.repeat(blanks.size() + 1));
          return x == Math.rint(x) && x >= 0 && x < rows.size()
              ? rows.get(x.intValue()).label() + blank
              : blank;
        });
    return svg(chart);
  }

  private static Optional<Tally> tally(Point point, int kind) {
    Optional<Point.OnRig> rig = Optional.ofNullable(point.onRig());
    return kind == 0
        ? Optional.of(point.tally())
        : rig.map(figures -> kind == 1 ? figures.predicted() : figures.best());
  }

  static String responses(List<RoomView> rooms) {
    XYChart chart = chart(HALF_WIDTH, HEIGHT, "delay (chips)", "tap (unit energy)");
    for (int i = 0; i < rooms.size(); i++) {
      Fir shape = rooms.get(i).calibration().shape();
      double[] lags =
          IntStream.rangeClosed(shape.firstLag() - 1, shape.lastLag() + 1)
              .asDoubleStream()
              .toArray();
      double[] taps = Arrays.stream(lags).map(lag -> shape.at((int) lag)).toArray();
      line(chart, lags, taps, colour(i), 1.4f);
      dots(chart, rooms.get(i).name(), lags, taps, colour(i));
    }
    return svg(chart);
  }

  static String noise(List<RoomView> rooms) {
    double largest =
        rooms.stream()
            .mapToDouble(room -> room.calibration().measured().noise().bright().value())
            .max()
            .orElseThrow();
    int power = (int) Math.floor(Math.log10(largest));
    double unit = Math.pow(10, power);
    XYChart chart =
        chart(
            HALF_WIDTH,
            HEIGHT,
            "light level (0 = LED off, 1 = held on)",
            "noise variance (1e" + power + " ADC range²)");
    for (int i = 0; i < rooms.size(); i++) {
      Noise noise = rooms.get(i).calibration().measured().noise();
      line(
          chart,
          new double[] {0, 1},
          new double[] {noise.dark().value() / unit, noise.bright().value() / unit},
          colour(i),
          1.4f);
      dots(
          chart,
          rooms.get(i).name(),
          noise.levels(),
          Arrays.stream(noise.variances()).map(v -> v / unit).toArray(),
          colour(i));
    }
    chart.getStyler().setYAxisMin(0.0);
    return svg(chart);
  }

  static String eye(Eye eye, int index) {
    XYChart chart =
        chart(
            HALF_WIDTH,
            HEIGHT,
            "time from the sampling instant (chips)",
            "level (0 = off, 1 = on)");
    Color solid = colour(index);
    for (double[] trace : eye.traces()) {
      double[] times =
          IntStream.range(0, trace.length)
              .mapToDouble(i -> 2.0 * i / (trace.length - 1) - 1)
              .toArray();
      line(
          chart,
          times,
          trace,
          new Color(solid.getRed(), solid.getGreen(), solid.getBlue(), 70),
          1f);
    }
    chart.getStyler().setYAxisMin(-0.6).setYAxisMax(1.6).setLegendVisible(false);
    return svg(chart);
  }
}
