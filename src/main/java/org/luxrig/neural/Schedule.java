package org.luxrig.neural;

/** Learning rates over a run of gradient descent. */
public final class Schedule {
  private static final double WARM_UP = 0.05;

  private Schedule() {}

  /** The part of the peak rate for a step: a short rise, and then half a cosine down to 0. */
  public static double cosine(long step, long steps) {
    return Math.min((step + 1.0) / steps / WARM_UP, 0.5 + 0.5 * Math.cos(Math.PI * step / steps));
  }
}
