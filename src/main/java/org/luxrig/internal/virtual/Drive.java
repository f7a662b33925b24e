package org.luxrig.internal.virtual;

import org.jspecify.annotations.Nullable;

/**
 * A staircase of levels that starts at time 0, and plays a number of times or has always played.
 */
public final class Drive {
  private final float[] levels;
  private final double pointRateHz;
  private final double cycles;
  private final double before;
  private final double after;

  /** Running sums of the levels. Most uses never need them. */
  private double @Nullable [] sums;

  /**
   * Describes a drive.
   *
   * @param cycles how often the levels play: 0 for a constant, and infinity for a loop
   */
  public Drive(float[] levels, double pointRateHz, double cycles, double before, double after) {
    this.levels = levels;
    this.pointRateHz = pointRateHz;
    this.cycles = cycles;
    this.before = before;
    this.after = after;
  }

  double pointRateHz() {
    return pointRateHz;
  }

  boolean isConstant() {
    return cycles == 0;
  }

  private boolean isPlaying(double point) {
    return Double.isInfinite(cycles) || (point >= 0 && point < cycles * levels.length);
  }

  double level(long point) {
    if (isPlaying((double) point)) {
      return levels[Math.floorMod(point, levels.length)];
    }
    return point < 0 ? before : after;
  }

  /** The mean level over a time. */
  public double mean(double fromSeconds, double seconds) {
    double from = fromSeconds * pointRateHz;
    double to = from + seconds * pointRateHz;
    if (isConstant() || Math.floor(from) == Math.floor(to)) {
      return level((long) Math.floor(from));
    }
    return Math.max(0, Math.min(1, (integral(to) - integral(from)) / (to - from)));
  }

  private double integral(double point) {
    if (sums == null) {
      sums = new double[levels.length + 1];
      for (int i = 0; i < levels.length; i++) {
        sums[i + 1] = sums[i] + levels[i];
      }
    }
    double total = sums[levels.length];
    if (!isPlaying(point)) {
      return point < 0 ? before * point : cycles * total + after * (point - cycles * levels.length);
    }
    long whole = (long) Math.floor(point);
    int index = Math.floorMod(whole, levels.length);
    return (double) Math.floorDiv(whole, levels.length) * total
        + sums[index]
        + levels[index] * (point - (double) whole);
  }
}
