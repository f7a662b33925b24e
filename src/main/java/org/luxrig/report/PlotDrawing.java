package org.luxrig.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.Stroke;
import java.awt.font.FontRenderContext;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.AxisSpace;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.SeriesRenderingOrder;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.Layer;
import org.jfree.chart.ui.RectangleAnchor;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.chart.ui.TextAnchor;
import org.jfree.chart.util.ShapeUtils;
import org.jfree.data.xy.DefaultXYDataset;

/**
 * Draws a {@link Plot} with JFreeChart. The area within the axes has a fixed place, so that its
 * shape is the one that was asked for, and the legend has a line for each name beneath it.
 */
final class PlotDrawing {
  static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 11);

  private static final int LEFT = 54;
  private static final int TOP = 8;
  private static final int RIGHT = 14;
  private static final int BOTTOM = 40;
  private static final int COLOUR_SCALE = 68;
  private static final int LEGEND_ROW = 16;
  private static final int LEGEND_KEY = 26;

  private final Plot plot;
  private final int width;
  private final int left;
  private final int right;
  private final int areaHeight;
  private final List<Plot.Series> named;

  /** Lays a plot out over a width in pixels. */
  PlotDrawing(Plot plot, int width) {
    this.plot = plot;
    this.width = width;
    left =
        Math.max(
            LEFT,
            12
                + (int)
                    plot.up.names.stream()
                        .mapToDouble(name -> textWidth(shortened(name, width / 2.0)))
                        .max()
                        .orElse(0));
    right = plot.cells == null ? RIGHT : COLOUR_SCALE;
    areaHeight =
        plot.up.names.isEmpty()
            ? (int) (plot.shape * (width - left - right))
            : 28 * plot.up.names.size();
    named = plot.series.stream().filter(series -> series.name() != null).toList();
  }

  int width() {
    return width;
  }

  int height() {
    return TOP + areaHeight + BOTTOM + LEGEND_ROW * named.size();
  }

  private static double textWidth(String text) {
    return FONT.getStringBounds(text, new FontRenderContext(null, true, true)).getWidth();
  }

  /** Users' text without what XML cannot hold, and cut in the middle if it is too wide. */
  static String shortened(String text, double pixels) {
    String whole = text.replaceAll("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]", " ");
    String shown = whole;
    for (int kept = Math.min(100, whole.length() / 2);
        textWidth(shown) > pixels && kept > 0;
        kept--) {
      shown =
          whole.substring(
                  0,
                  whole.offsetByCodePoints(
                      0, Math.min(kept, whole.codePointCount(0, whole.length()) / 2)))
              + "…"
              + whole.substring(
                  whole.offsetByCodePoints(
                      whole.length(),
                      -Math.min(kept, whole.codePointCount(0, whole.length()) / 2)));
    }
    return shown;
  }

  void paint(Graphics2D canvas) {
    DefaultXYDataset data = new DefaultXYDataset();
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
    renderer.setDrawSeriesLineAsPath(true);
    renderer.setDrawOutlines(false);
    for (int i = 0; i < plot.series.size(); i++) {
      Plot.Series series = plot.series.get(i);
      data.addSeries(i, new double[][] {series.x(), series.y()});
      renderer.setSeriesPaint(i, series.colour());
      renderer.setSeriesLinesVisible(i, series.line() != Plot.Line.NONE);
      renderer.setSeriesStroke(i, stroke(series.line()));
      renderer.setSeriesShapesVisible(i, series.marker() != Plot.Marker.NONE);
      renderer.setSeriesShape(i, shape(series.marker()));
    }
    ValueAxis across = Axes.of(plot.across, extent(Plot.Series::x), width - left - right, false);
    ValueAxis up =
        Axes.of(
            plot.up,
            extent(Plot.Series::y),
            plot.up.names.isEmpty() ? areaHeight : left - 12,
            true);
    XYPlot area = new XYPlot(data, across, up, renderer);
    style(area);
    plot.rules.forEach(rule -> addRule(area, rule));
    Plot.Cells cells = plot.cells;
    if (cells != null) {
      HeatMap.boxes(cells).forEach(box -> renderer.addAnnotation(box, Layer.BACKGROUND));
    }
    JFreeChart chart = new JFreeChart(null, FONT, area, false);
    chart.setBackgroundPaint(null);
    chart.setPadding(RectangleInsets.ZERO_INSETS);
    canvas.setPaint(Color.WHITE);
    canvas.fill(new Rectangle2D.Double(0, 0, width, height()));
    chart.draw(canvas, new Rectangle2D.Double(0, 0, width, TOP + areaHeight + BOTTOM));
    if (cells != null) {
      HeatMap.paintScale(
          canvas, cells.scale(), new Rectangle2D.Double(width - right + 8, TOP, 9, areaHeight));
    }
    paintLegend(canvas);
  }

  private DoubleSummaryStatistics extent(Function<Plot.Series, double[]> values) {
    return plot.series.stream()
        .map(values)
        .flatMapToDouble(Arrays::stream)
        .filter(Double::isFinite)
        .summaryStatistics();
  }

  private void style(XYPlot area) {
    AxisSpace sides = new AxisSpace();
    sides.setLeft(left);
    sides.setRight(right);
    AxisSpace ends = new AxisSpace();
    ends.setTop(TOP);
    ends.setBottom(BOTTOM);
    area.setFixedRangeAxisSpace(sides);
    area.setFixedDomainAxisSpace(ends);
    area.setInsets(RectangleInsets.ZERO_INSETS);
    area.setAxisOffset(RectangleInsets.ZERO_INSETS);
    area.setBackgroundPaint(null);
    area.setOutlinePaint(Color.GRAY);
    area.setSeriesRenderingOrder(SeriesRenderingOrder.FORWARD);
    Stroke grid = new BasicStroke(0.6f);
    Color faint = new Color(0xDDDDDD);
    area.setDomainGridlinesVisible(plot.cells == null && plot.across.names.isEmpty());
    area.setRangeGridlinesVisible(plot.cells == null && plot.up.names.isEmpty());
    area.setDomainGridlineStroke(grid);
    area.setRangeGridlineStroke(grid);
    area.setDomainGridlinePaint(faint);
    area.setRangeGridlinePaint(faint);
  }

  private static void addRule(XYPlot area, Plot.Rule rule) {
    Stroke dotted =
        new BasicStroke(1, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {2, 2}, 0);
    ValueMarker marker = new ValueMarker(rule.value(), Color.DARK_GRAY, dotted);
    marker.setAlpha(1);
    marker.setLabel(rule.label());
    marker.setLabelFont(FONT);
    marker.setLabelBackgroundColor(new Color(0, true));
    marker.setLabelAnchor(
        rule.horizontal() ? RectangleAnchor.TOP_LEFT : RectangleAnchor.BOTTOM_LEFT);
    marker.setLabelTextAnchor(rule.horizontal() ? TextAnchor.BOTTOM_LEFT : TextAnchor.BOTTOM_RIGHT);
    if (rule.horizontal()) {
      area.addRangeMarker(marker);
    } else {
      area.addDomainMarker(marker);
    }
  }

  private void paintLegend(Graphics2D canvas) {
    canvas.setFont(FONT);
    int indent =
        named.stream()
                .allMatch(one -> textWidth(String.valueOf(one.name())) < width - LEFT - LEGEND_KEY)
            ? LEFT
            : 4;
    for (int i = 0; i < named.size(); i++) {
      Plot.Series series = named.get(i);
      double middle = TOP + areaHeight + BOTTOM + LEGEND_ROW * (i + 0.5) - 2;
      canvas.setPaint(new Color(series.colour().getRGB()));
      if (series.line() != Plot.Line.NONE) {
        canvas.setStroke(stroke(series.line()));
        canvas.draw(new Line2D.Double(indent, middle, indent + LEGEND_KEY - 6, middle));
      }
      if (series.marker() != Plot.Marker.NONE) {
        canvas.fill(
            ShapeUtils.createTranslatedShape(
                shape(series.marker()), indent + (LEGEND_KEY - 6) / 2.0, middle));
      }
      canvas.setPaint(Color.BLACK);
      canvas.drawString(
          shortened(String.valueOf(series.name()), width - indent - LEGEND_KEY),
          indent + LEGEND_KEY,
          (float) middle + 4);
    }
  }

  private static Stroke stroke(Plot.Line line) {
    return line == Plot.Line.DASHED
        ? new BasicStroke(
            1.1f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {5, 4}, 0)
        : new BasicStroke(
            line == Plot.Line.THIN ? 0.8f : line == Plot.Line.THICK ? 3 : 1.4f,
            BasicStroke.CAP_BUTT,
            BasicStroke.JOIN_ROUND);
  }

  private static Shape shape(Plot.Marker marker) {
    return switch (marker) {
      case NONE, DOT -> new Rectangle2D.Double(-1, -1, 2, 2);
      case CIRCLE -> new Ellipse2D.Double(-3, -3, 6, 6);
      case SQUARE -> new Rectangle2D.Double(-2.75, -2.75, 5.5, 5.5);
      case DIAMOND -> ShapeUtils.createDiamond(3.8f);
      case TRIANGLE -> ShapeUtils.createUpTriangle(3.4f);
      case UPPER_BOUND -> ShapeUtils.createDownTriangle(3.6f);
    };
  }
}
