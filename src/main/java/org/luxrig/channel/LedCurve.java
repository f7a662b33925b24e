package org.luxrig.channel;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * An LED's light against its drive, as a piecewise-linear curve. It is scaled so that light equals
 * drive at both ends, which leaves all gain to the taps. Beyond the ends it is linear.
 *
 * @param drives where the pieces meet, rising
 * @param lights the light at each of them
 */
public record LedCurve(double[] drives, double[] lights) {
  /** An LED whose light follows its drive. */
  public static final LedCurve STRAIGHT = new LedCurve(new double[] {0, 1}, new double[] {0, 1});

  /** A change of light below this part of the whole is of no use, and does no harm. */
  public static final double NEGLIGIBLE = 0.02;

  /** The drives from {@code low} to {@code high}. */
  public record Range(double low, double high) {}

  public LedCurve {
    int last = drives.length - 1;
    if (last < 1
        || lights.length != drives.length
        || lights[0] != drives[0]
        || lights[last] != drives[last]
        || !IntStream.range(0, last)
            .allMatch(i -> drives[i] < drives[i + 1] && Double.isFinite(lights[i]))) {
      throw new IllegalArgumentException(
          "a curve needs rising drives, a light for each, and light equal to drive at both ends");
    }
  }

  public boolean isStraight() {
    return drives.length == 2;
  }

  /** Whether more drive never gives less light. */
  public boolean isMonotonic() {
    return IntStream.range(1, lights.length).allMatch(i -> lights[i] >= lights[i - 1]);
  }

  /** The largest departure from a straight line, as a part of the whole range. */
  public double bend() {
    return IntStream.range(0, drives.length)
            .mapToDouble(i -> Math.abs(lights[i] - drives[i]))
            .max()
            .orElseThrow()
        / width();
  }

  private double width() {
    return drives[drives.length - 1] - drives[0];
  }

  /** The index at which the piece under a drive ends, or 0 beyond the curve. */
  private int piece(double drive) {
    int found = Arrays.binarySearch(drives, drive);
    return found >= 0 ? Math.max(1, found) : (-found - 1) % drives.length;
  }

  private double slopeOf(int piece) {
    return piece == 0
        ? 1
        : (lights[piece] - lights[piece - 1]) / (drives[piece] - drives[piece - 1]);
  }

  public double at(double drive) {
    int piece = isStraight() ? 0 : piece(drive);
    return piece == 0 ? drive : lights[piece - 1] + slopeOf(piece) * (drive - drives[piece - 1]);
  }

  public double slope(double drive) {
    return isStraight() ? 1 : slopeOf(piece(drive));
  }

  /** The light for each drive. A straight curve returns the same array. */
  public float[] apply(float[] levels) {
    return each(levels, this::at);
  }

  /** The least drive that gives a light, so the inverse also steps over any dip. */
  public double driveFor(double light) {
    for (int i = 1; !isStraight() && light > lights[0] && i < drives.length; i++) {
      if (lights[i] >= light) {
        return drives[i - 1] + (light - lights[i - 1]) / slopeOf(i);
      }
    }
    return light;
  }

  /** The drives that give these lights. A straight curve returns the same array. */
  public float[] predistort(float[] levels) {
    return each(levels, this::driveFor);
  }

  private float[] each(float[] levels, DoubleUnaryOperator function) {
    if (isStraight()) {
      return levels;
    }
    float[] result = new float[levels.length];
    for (int n = 0; n < levels.length; n++) {
      result[n] = (float) function.applyAsDouble(levels[n]);
    }
    return result;
  }

  /** The same shape, for drives from 0 to 1. */
  public LedCurve normalised() {
    UnaryOperator<double[]> scale =
        values -> Arrays.stream(values).map(value -> (value - drives[0]) / width()).toArray();
    return new LedCurve(scale.apply(drives), scale.apply(lights));
  }

  /**
   * The stretch with the largest rise in which the light never falls, without its flat ends: the
   * LED's threshold and its saturation.
   */
  public Range usable() {
    double slack = NEGLIGIBLE * width();
    int from = 0;
    int to = 0;
    for (int i = 1, foot = 0, top = 0; i < lights.length; i++) {
      if (lights[i] < lights[top] - slack || lights[i] < lights[foot]) {
        foot = i;
        top = i;
      } else if (lights[i] > lights[top]) {
        top = i;
      }
      if (lights[top] - lights[foot] > lights[to] - lights[from]) {
        from = foot;
        to = top;
      }
    }
    double darkest = lights[from];
    double brightest = lights[to];
    while (from + 1 < to && lights[from + 1] < darkest + slack) {
      from++;
    }
    while (to - 1 > from && lights[to - 1] > brightest - slack) {
      to--;
    }
    return new Range(drives[from], drives[to]);
  }
}
