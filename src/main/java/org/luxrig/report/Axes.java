package org.luxrig.report;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jfree.chart.axis.AxisState;
import org.jfree.chart.axis.LogarithmicAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTick;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.TextAnchor;
import org.luxrig.format.Quantities;

/** Chooses an axis' limits and its ticks: round numbers, powers of ten, or names. */
final class Axes {
  private static final String RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

  /** Ticks are at least about this many pixels apart. */
  private static final double SPACING = 42;

  private Axes() {}

  /** A tick's place and its text. */
  record Tick(double value, String label) {}

  /**
   * JFreeChart's axis for some data.
   *
   * @param pixels its length; for names on an upright axis, the width that they may have
   */
  static ValueAxis of(
      Plot.Axis axis, DoubleSummaryStatistics data, double pixels, boolean upright) {
    double[] limits = limits(axis, data);
    TextAnchor anchor = upright ? TextAnchor.CENTER_RIGHT : TextAnchor.TOP_CENTER;
    List<NumberTick> ticks =
        (axis.names.isEmpty()
                ? ticks(axis.logarithmic, limits[0], limits[1], upright ? 1.5 * pixels : pixels)
                    .stream()
                : IntStream.range(0, axis.names.size())
                    .mapToObj(
                        i ->
                            new Tick(
                                i,
                                PlotDrawing.shortened(
                                    axis.names.get(i),
                                    upright ? pixels + 1 : pixels / axis.names.size()))))
            .map(tick -> new NumberTick(tick.value, tick.label, anchor, anchor, 0))
            .toList();
    String title = PlotDrawing.shortened(axis.title, 1.3 * Math.max(200, pixels));
    NumberAxis drawn = axis.logarithmic ? new Logarithmic(title, ticks) : new Linear(title, ticks);
    drawn.setRange(limits[0], limits[1]);
    drawn.setInverted(upright && !axis.names.isEmpty());
    drawn.setLabelFont(PlotDrawing.FONT);
    drawn.setTickLabelFont(PlotDrawing.FONT);
    drawn.setAxisLineVisible(false);
    drawn.setTickMarkPaint(Color.GRAY);
    return drawn;
  }

  private static double[] limits(Plot.Axis axis, DoubleSummaryStatistics data) {
    if (!axis.names.isEmpty()) {
      return new double[] {-0.5, axis.names.size() - 0.5};
    }
    double least = Double.isNaN(axis.low) ? data.getCount() == 0 ? 1 : data.getMin() : axis.low;
    double most = data.getCount() == 0 ? 1 : data.getMax();
    double margin =
        most > least
            ? 0.04 * (most - least)
            : Math.max(1e-30, Math.abs(most) / 2) + (most == 0 ? 1 : 0);
    double low =
        Double.isNaN(axis.low) ? axis.logarithmic ? least / 1.15 : least - margin : axis.low;
    double high =
        Double.isNaN(axis.high) ? axis.logarithmic ? most * 1.15 : most + margin : axis.high;
    return new double[] {low, high > low ? high : axis.logarithmic ? 10 * low : low + 1};
  }

  /** Round values between two limits, for an axis of some length. */
  static List<Tick> ticks(boolean logarithmic, double low, double high, double pixels) {
    double room = Math.max(2, pixels / SPACING);
    if (!logarithmic) {
      double rough = (high - low) / room;
      double power = Math.pow(10, Math.floor(Math.log10(rough)));
      double step =
          power
              * DoubleStream.of(1, 2, 5, 10)
                  .filter(factor -> factor * power >= rough)
                  .findFirst()
                  .orElse(10);
      return LongStream.rangeClosed(
              (long) Math.ceil(low / step - 1e-9), (long) Math.floor(high / step + 1e-9))
          .mapToObj(
              i ->
                  new Tick(
                      Math.max(low, Math.min(high, i * step)),
                      Quantities.digits(i * step, 10).replace('-', '−')))
          .toList();
    }
    int first = (int) Math.ceil(Math.log10(low) - 1e-9);
    int last = (int) Math.floor(Math.log10(high) + 1e-9);
    if (last - first < 1) {
      return IntStream.rangeClosed(first - 1, last + 1)
          .boxed()
          .flatMap(power -> Stream.of(1, 2, 5).map(factor -> factor * Math.pow(10, power)))
          .filter(value -> value >= low && value <= high)
          .map(value -> new Tick(value, Quantities.digits(value, 3)))
          .toList();
    }
    int step = (int) Math.ceil((last - first) / (1.5 * room));
    return IntStream.iterate(last, power -> power >= first, power -> power - step)
        .mapToObj(
            power ->
                new Tick(Math.max(low, Math.min(high, Math.pow(10, power))), powerOfTen(power)))
        .toList();
  }

  static String powerOfTen(int power) {
    StringBuilder text = new StringBuilder(power < 0 ? "10⁻" : "10");
    Integer.toString(Math.abs(power))
        .chars()
        .forEach(digit -> text.append(RAISED.charAt(digit - '0')));
    return text.toString();
  }

  private static final class Linear extends NumberAxis {
    private static final long serialVersionUID = 1;
    private final transient List<NumberTick> ticks;

    Linear(String title, List<NumberTick> ticks) {
      super(title);
      this.ticks = ticks;
    }

    @Override
    public List<NumberTick> refreshTicks(
        Graphics2D canvas, AxisState state, Rectangle2D area, RectangleEdge edge) {
      return ticks;
    }
  }

  private static final class Logarithmic extends LogarithmicAxis {
    private static final long serialVersionUID = 1;
    private final transient List<NumberTick> ticks;

    Logarithmic(String title, List<NumberTick> ticks) {
      super(title);
      this.ticks = ticks;
    }

    @Override
    public List<NumberTick> refreshTicks(
        Graphics2D canvas, AxisState state, Rectangle2D area, RectangleEdge edge) {
      return ticks;
    }

    /** JFreeChart's own is linear below 10, unless its data have told it otherwise. */
    @Override
    protected double switchedLog10(double value) {
      return Math.log10(value);
    }
  }
}
