package org.luxrig.report;

import static org.luxrig.report.Charts.HALF_WIDTH;
import static org.luxrig.report.Charts.HEIGHT;
import static org.luxrig.report.Charts.chart;
import static org.luxrig.report.Charts.colour;
import static org.luxrig.report.Charts.dots;
import static org.luxrig.report.Charts.line;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.knowm.xchart.XYChart;
import org.luxrig.calibration.Noise;
import org.luxrig.link.Eye;
import org.luxrig.signal.Fir;

/** The figures of calibrated rooms. */
final class RoomFigures {
  private RoomFigures() {}

  static List<Figure> of(List<RoomView> rooms) {
    if (rooms.isEmpty()) {
      return List.of();
    }
    List<Figure> figures = new ArrayList<>();
    figures.add(Figure.of("responses", "Impulse responses, one tap a chip.", responses(rooms)));
    String caption = "Noise against light level, with the fitted line. Its slope is shot noise.";
    figures.add(Figure.of("noise", caption, noise(rooms)));
    for (int i = 0; i < rooms.size(); i++) {
      RoomView room = rooms.get(i);
      caption = "Eye diagram, " + room.name() + ": random on-off chips after the matched filter.";
      figures.add(Figure.of("eye-" + (i + 1), caption, eye(room.eye(), i)));
      caption = "The same chips behind an MMSE equaliser.";
      figures.add(Figure.of("equalised-eye-" + (i + 1), caption, eye(room.equalisedEye(), i)));
    }
    return figures;
  }

  private static XYChart responses(List<RoomView> rooms) {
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
    return chart;
  }

  private static XYChart noise(List<RoomView> rooms) {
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
      double[] ends = {noise.dark().value() / unit, noise.bright().value() / unit};
      line(chart, new double[] {0, 1}, ends, colour(i), 1.4f);
      double[] variances = Arrays.stream(noise.variances()).map(v -> v / unit).toArray();
      dots(chart, rooms.get(i).name(), noise.levels(), variances, colour(i));
    }
    chart.getStyler().setYAxisMin(0.0);
    return chart;
  }

  private static XYChart eye(Eye eye, int index) {
    XYChart chart =
        chart(
            HALF_WIDTH,
            HEIGHT,
            "time from the sampling instant (chips)",
            "level (0 = off, 1 = on)");

    for (double[] trace : eye.traces()) {
      double[] times =
          IntStream.range(0, trace.length)
              .mapToDouble(i -> 2.0 * i / (trace.length - 1) - 1)
              .toArray();
      line(chart, times, trace, colour(index, 70), 1f);
    }
    chart.getStyler().setYAxisMin(-0.6).setYAxisMax(1.6).setLegendVisible(false);
    return chart;
  }
}
