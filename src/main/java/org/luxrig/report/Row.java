package org.luxrig.report;

import org.luxrig.run.Point;

/**
 * A point, and what to call it in a table or along an axis.
 *
 * @param curve the name that it shares with the other points of its sweep; empty if there is only
 *     one
 */
public record Row(String label, Point point, String curve) {
  public Row(String label, Point point) {
    this(label, point, "");
  }

  /** A measured row's label has its curve in it already. */
  String fullName() {
    return curve.isEmpty() || measured() ? label : curve + ", " + label;
  }

  boolean measured() {
    return point.onRig() != null;
  }
}
