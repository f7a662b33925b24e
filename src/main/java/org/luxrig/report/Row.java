package org.luxrig.report;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.luxrig.run.Point;

/**
 * A point, and what to call it in a table or along an axis.
 *
 * @param curve the name that it shares with the other points of its sweep; empty if there is only
 *     one
 * @param place for a measured point, the value of each quantity that its curve or its map sweeps
 * @param room its calibration and its eye diagrams, if it has any
 */
public record Row(
    String label, Point point, String curve, Map<String, Double> place, @Nullable RoomView room) {
  public Row withRoom(RoomView view) {
    return new Row(label, point, curve, place, view);
  }

  public Row(String label, Point point, String curve) {
    this(label, point, curve, Map.of(), null);
  }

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
