package org.luxrig.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** The colours, fonts and markers that all figures share. */
final class Charts {
  /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
  private static final List<Color> COLOURS =
      List.of(
          new Color(0x0072B2),
          new Color(0xD55E00),
          new Color(0x009E73),
          new Color(0xCC79A7),
          new Color(0xE69F00),
          new Color(0x56B4E9));

  static final String ZERO_WIDTH_SPACE = "\u200B";
  static final int HALF_WIDTH = 470;
  static final int HEIGHT = 330;

  /** Two names of this length fit side by side under half a page. */
  private static final int SHORT_NAME = 24;

  private Charts() {}

  static Color colour(int index) {
    return COLOURS.get(index % COLOURS.size());
  }

  static XYChart chart(int width, int height, String across, String up) {
    XYChart chart = new XYChart(width, height);
    chart.setXAxisTitle(plain(across));
    chart.setYAxisTitle(up);
    Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 13);
    XYStyler style = chart.getStyler();
    style
        .setChartBackgroundColor(Color.WHITE)
        .setChartTitleVisible(false)
        .setPlotBorderColor(Color.LIGHT_GRAY);
    style
        .setLegendPosition(Styler.LegendPosition.OutsideS)
        .setLegendLayout(Styler.LegendLayout.Horizontal);
    style.setLegendBorderColor(Color.WHITE).setLegendFont(font).setMarkerSize(7);
    style.setAxisTitleFont(font).setAxisTickLabelsFont(font).setLocale(Locale.ROOT);
    style.setPlotGridLinesColor(new Color(0xE4E4E4)).setPlotGridLinesStroke(new BasicStroke(1));
    return chart;
  }

  static XYSeries line(XYChart chart, double[] x, double[] y, Color colour, float width) {
    XYSeries series = chart.addSeries("#" + chart.getSeriesMap().size(), x, y);
    series
        .setMarker(SeriesMarkers.NONE)
        .setLineColor(colour)
        .setLineStyle(new BasicStroke(width))
        .setShowInLegend(false);
    return series;
  }

  /** Adds markers, which the legend lists if they have a name. */
  static XYSeries dots(XYChart chart, @Nullable String name, double[] x, double[] y, Color colour) {
    XYSeries series = chart.addSeries("#" + chart.getSeriesMap().size(), x, y);
    series
        .setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.Scatter)
        .setMarker(SeriesMarkers.CIRCLE)
        .setMarkerColor(colour);
    series.setShowInLegend(name != null).setLabel(name == null ? "-" : plain(name));
    if (name != null && name.length() > SHORT_NAME) {
      chart.getStyler().setLegendLayout(Styler.LegendLayout.Vertical);
    }
    return series;
  }

  /** Users' text without what XML cannot hold, or a chart would draw as several lines. */
  static String plain(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]", " ");
  }

  /** The colour of a curve, at an opacity from 0 to 255. */
  static Color colour(int index, int opacity) {
    Color solid = colour(index);
    return new Color(solid.getRed(), solid.getGreen(), solid.getBlue(), opacity);
  }
}
