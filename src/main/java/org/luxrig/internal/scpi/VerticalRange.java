package org.luxrig.internal.scpi;

/**
 * Chooses an oscilloscope's volts per division and its offset from what it has recorded. The range
 * stays as it is until the signal clips or has become much smaller.
 */
final class VerticalRange {
  private static final double FIRST_SCALE = 2;
  private static final double LARGEST_SCALE = 10;
  private static final double SMALLEST_SCALE = 1e-3;
  private static final double FILL = 0.8;
  private static final double TOLERATED_CLIPPING = 1e-4;
  private static final double WIDENING = 5;
  private static final double WORTH_NARROWING = 2.4;

  /** Two steps of an 8-bit converter, within which a signal can hide. */
  private static final double RESOLUTION = 2.0 / 255;

  private final double divisions;
  private double scale = FIRST_SCALE;
  private double centre;

  /** The best scale when the range was last settled, or 0 while it is being sought. */
  private double settledFor;

  /** The largest scale that has clipped during this search. */
  private double clippedAt;

  VerticalRange(double divisions) {
    this.divisions = divisions;
  }

  /** The first of 1, 2, 5, 10, 20 and so on, times any power of ten, that is not below a value. */
  static double roundUp(double value) {
    double decade = Math.pow(10, Math.floor(Math.log10(value)));
    double mantissa = value / decade / (1 + 1e-9);
    return decade * (mantissa <= 1 ? 1 : mantissa <= 2 ? 2 : mantissa <= 5 ? 5 : 10);
  }

  double voltsPerDivision() {
    return scale;
  }

  double centreVolts() {
    return centre;
  }

  double topVolts() {
    return centre + scale * divisions / 2;
  }

  /**
   * Adjusts the range to a trace, and returns whether that has to be recorded again.
   *
   * @param modulated whether the LED changed during it. Steady light is no reason to narrow the
   *     range
   */
  boolean adjust(Trace trace, boolean modulated) {
    float lowest = 1;
    float highest = 0;
    int clipped = 0;
    for (float sample : trace.samples()) {
      lowest = sample < lowest ? sample : lowest;
      highest = sample > highest ? sample : highest;
      clipped += sample <= 0 || sample >= 1 ? 1 : 0;
    }
    double middle = trace.zeroVolts() + trace.spanVolts() * (lowest + highest) / 2;
    if (clipped > TOLERATED_CLIPPING * trace.samples().length) {
      clippedAt = scale;
      return scale < LARGEST_SCALE
          && move(Math.min(LARGEST_SCALE, roundUp(WIDENING * scale)), middle);
    }
    double volts = trace.spanVolts() * (highest - lowest + RESOLUTION);
    double best = roundUp(Math.max(SMALLEST_SCALE, volts / FILL / divisions));
    if (settledFor > 0 && !(modulated && best * WORTH_NARROWING < settledFor)) {
      return false;
    }
    double safe = Math.max(best, clippedAt == 0 ? 0 : roundUp(1.1 * clippedAt));
    if (safe < scale * (1 - 1e-9)) {
      return move(safe, middle);
    }
    settledFor = best;
    clippedAt = 0;
    return false;
  }

  private boolean move(double newScale, double newCentre) {
    scale = newScale;
    centre = Math.rint(newCentre / scale * 50) * scale / 50;
    settledFor = 0;
    return true;
  }
}
