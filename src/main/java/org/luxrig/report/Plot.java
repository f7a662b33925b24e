package org.luxrig.report;

import java.awt.Color;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;

/** What a figure shows, apart from how it is drawn: two axes, and lines, markers or cells. */
final class Plot {
  /** An axis. A limit that is NaN follows the data. */
  static final class Axis {
    final String title;
    boolean logarithmic;
    double low = Double.NaN;
    double high = Double.NaN;

    /** For an axis of categories, their names at 0, 1, 2 and so on. */
    List<String> names = List.of();

    Axis(String title) {
      this.title = title;
    }

    void limit(double lowest, double highest) {
      low = lowest;
      high = highest;
    }
  }

  /** The shape of a series' markers. */
  enum Marker {
    NONE,
    DOT,
    CIRCLE,
    SQUARE,
    DIAMOND,
    TRIANGLE,
    UPPER_BOUND;

    static Marker of(int index) {
      return List.of(CIRCLE, SQUARE, DIAMOND, TRIANGLE).get(index % 4);
    }
  }

  /** How a series' points are joined. */
  enum Line {
    NONE,
    THIN,
    SOLID,
    THICK,
    DASHED
  }

  /** Points, which the legend lists if they have a name. */
  record Series(
      @Nullable String name, double[] x, double[] y, Color colour, Line line, Marker marker) {}

  /** A dotted line across the plot at a value of one axis, with a word beside it. */
  record Rule(boolean horizontal, double value, String label) {}

  /**
   * The cells of a heat map.
   *
   * @param values by column and row; NaN where there is none
   * @param scale the title and the limits of the colour scale
   */
  record Cells(double[] columns, double[] rows, double[][] values, Axis scale) {}

  /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
  private static final int[] COLOURS = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9};

  final Axis across;
  final Axis up;
  final List<Series> series = new ArrayList<>();
  final List<Rule> rules = new ArrayList<>();
  @Nullable Cells cells;

  /** The height of the area within the axes, as a part of its width. */
  double shape = 0.72;

  Plot(String across, String up) {
    this.across = new Axis(across);
    this.up = new Axis(up);
  }

  static Color colour(int index) {
    return new Color(COLOURS[index % COLOURS.length]);
  }

  /** The colour of a curve, at an opacity from 0 to 255. */
  static Color colour(int index, int opacity) {
    return new Color(opacity << 24 | COLOURS[index % COLOURS.length], true);
  }

  void add(@Nullable String name, double[] x, double[] y, Color colour, Line line, Marker marker) {
    series.add(new Series(name, x, y, colour, line, marker));
  }

  void line(double[] x, double[] y, Color colour, Line line) {
    add(null, x, y, colour, line, Marker.NONE);
  }

  /** A row for each point of each series. */
  List<Json> numbers() {
    List<Json> data = new ArrayList<>();
    for (int trace = 0; trace < series.size(); trace++) {
      Series one = series.get(trace);
      for (int i = 0; i < one.x.length; i++) {
        data.add(
            new Json()
                .put("trace", trace + 1)
                .put("name", one.name)
                .put("x", one.x[i])
                .put("y", one.y[i]));
      }
    }
    return data;
  }
}
