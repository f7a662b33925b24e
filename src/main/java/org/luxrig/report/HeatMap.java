package org.luxrig.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import org.jfree.chart.annotations.XYBoxAnnotation;
import org.jfree.chart.text.TextUtils;
import org.jfree.chart.ui.TextAnchor;

/** Draws the cells of a heat map, and its colour scale. */
final class HeatMap {
  /** Five colours of the viridis scale, which gets steadily lighter and so survives grey print. */
  private static final int[] STOPS = {0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725};

  private static final int SCALE_STEPS = 48;

  private HeatMap() {}

  /** Where the cells around some values meet: midway between them, and as far beyond the ends. */
  static double[] edges(double[] centres) {
    int last = centres.length - 1;
    double[] edges = new double[last + 2];
    for (int i = 1; i <= last; i++) {
      edges[i] = (centres[i - 1] + centres[i]) / 2;
    }
    edges[0] = last == 0 ? centres[0] - 0.5 : 2 * centres[0] - edges[1];
    edges[last + 1] = last == 0 ? centres[0] + 0.5 : 2 * centres[last] - edges[last];
    return edges;
  }

  static List<XYBoxAnnotation> boxes(Plot.Cells cells) {
    double[] across = edges(cells.columns());
    double[] up = edges(cells.rows());
    List<XYBoxAnnotation> boxes = new ArrayList<>();
    for (int column = 0; column < cells.columns().length; column++) {
      for (int row = 0; row < cells.rows().length; row++) {
        double value = cells.values()[column][row];
        if (!Double.isNaN(value)) {
          Color colour = colour(part(cells.scale(), value));
          // An outline of the same colour closes the seams that viewers leave between fills.
          boxes.add(
              new XYBoxAnnotation(
                  across[column],
                  up[row],
                  across[column + 1],
                  up[row + 1],
                  new BasicStroke(0.5f),
                  colour,
                  colour));
        }
      }
    }
    return boxes;
  }

  private static double part(Plot.Axis scale, double value) {
    double part =
        scale.logarithmic
            ? Math.log(value / scale.low) / Math.log(scale.high / scale.low)
            : (value - scale.low) / (scale.high - scale.low);
    return Math.max(0, Math.min(1, part));
  }

  private static Color colour(double part) {
    double place = part * (STOPS.length - 1);
    int stop = Math.min(STOPS.length - 2, (int) place);
    int colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int from = STOPS[stop] >> shift & 0xFF;
      int to = STOPS[stop + 1] >> shift & 0xFF;
      colour |= (int) Math.round(from + (place - stop) * (to - from)) << shift;
    }
    return new Color(colour);
  }

  static void paintScale(Graphics2D canvas, Plot.Axis scale, Rectangle2D bar) {
    double step = bar.getHeight() / SCALE_STEPS;
    for (int i = 0; i < SCALE_STEPS; i++) {
      canvas.setPaint(colour(1 - (i + 0.5) / SCALE_STEPS));
      canvas.fill(
          new Rectangle2D.Double(
              bar.getX(),
              bar.getY() + i * step,
              bar.getWidth(),
              i + 1 < SCALE_STEPS ? 1.5 * step : step));
    }
    canvas.setPaint(Color.BLACK);
    canvas.setFont(PlotDrawing.FONT);
    for (Axes.Tick tick : Axes.ticks(scale.logarithmic, scale.low, scale.high, bar.getHeight())) {
      double y = bar.getMaxY() - part(scale, tick.value()) * bar.getHeight();
      TextUtils.drawAlignedString(
          tick.label(), canvas, (float) bar.getMaxX() + 3, (float) y, TextAnchor.CENTER_LEFT);
    }
    TextUtils.drawRotatedString(
        scale.title,
        canvas,
        (float) bar.getMaxX() + 42,
        (float) bar.getCenterY(),
        TextAnchor.CENTER,
        -Math.PI / 2,
        TextAnchor.CENTER);
  }
}
