package org.luxrig.internal.virtual;

/** The shape of every smooth change of a virtual link. */
final class RaisedCosine {
  private RaisedCosine() {}

  /** Rises from 0 at whole cycles to 1 halfway between them. */
  static double at(double cycles) {
    return (1 - Math.cos(2 * Math.PI * (cycles - Math.floor(cycles)))) / 2;
  }
}
