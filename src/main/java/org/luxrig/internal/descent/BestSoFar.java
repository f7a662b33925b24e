package org.luxrig.internal.descent;

/** Keeps the starting network unless training gives one with a lower validation error. */
public final class BestSoFar<T> {
  private T best;
  private double errorToBeat;

  /**
   * Starts from a network whose error is known.
   *
   * @param margin the part of that error which a candidate must get below, since a small gain may
   *     be luck
   */
  public BestSoFar(T start, double error, double margin) {
    best = start;
    errorToBeat = margin * error;
  }

  /** Keeps a candidate if its error is the lowest so far, and returns whether it did. */
  public boolean offer(T candidate, double error) {
    boolean better = error < errorToBeat;
    if (better) {
      best = candidate;
      errorToBeat = error;
    }
    return better;
  }

  public T get() {
    return best;
  }
}
