package org.luxrig.internal.virtual.instruments;

import java.util.function.IntToDoubleFunction;

/** The points in a generator's memory, from -1 to 1 across its range of codes. */
final class Waveform {
  private static final int BUILT_IN_POINTS = 4096;

  static final Waveform ZERO = of(2, point -> 0);
  static final Waveform SINE =
      of(BUILT_IN_POINTS, point -> Math.sin(2 * Math.PI * point / BUILT_IN_POINTS));
  static final Waveform SQUARE = of(2, point -> 1 - 2 * point);
  static final Waveform RAMP =
      of(BUILT_IN_POINTS, point -> 2.0 * point / (BUILT_IN_POINTS - 1) - 1);

  private final float[] points;
  private final double lowest;
  private final double highest;

  private Waveform(float[] points) {
    this.points = points;
    float least = 1;
    float most = -1;
    for (float point : points) {
      least = Math.min(least, point);
      most = Math.max(most, point);
    }
    lowest = least;
    highest = most;
  }

  static Waveform of(int length, IntToDoubleFunction point) {
    float[] points = new float[length];
    for (int i = 0; i < length; i++) {
      points[i] = (float) Steps.clamp(point.applyAsDouble(i), -1, 1);
    }
    return new Waveform(points);
  }

  /** From codes that span a range, for a converter that divides that range into some steps. */
  static Waveform ofCodes(double[] codes, double least, double most, int steps) {
    return of(
        codes.length, i -> 2 * Math.rint((codes[i] - least) / (most - least) * steps) / steps - 1);
  }

  int length() {
    return points.length;
  }

  double at(int point) {
    return points[point];
  }

  double lowest() {
    return lowest;
  }

  double highest() {
    return highest;
  }

  /** The same cycle in more points, joined by straight lines. */
  Waveform interpolated(int length) {
    return of(
        length,
        i -> {
          double place = (double) i * points.length / length;
          int left = (int) place;
          return at(left) + (place - left) * (at((left + 1) % points.length) - at(left));
        });
  }
}
