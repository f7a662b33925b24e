package org.luxrig.internal.tune;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Searches for the operating point with the highest goodput under a bit error rate. It doubles or
 * halves the rate until the limit is crossed. Just beyond the limit, where errors are many and so
 * quick to count, it moves the dark and the full level to lower them. Then it bisects the rate.
 */
final class OperatingPointSearch {
  /** The steps of the levels, as parts of the rig's greatest drive. */
  private static final double[] STEPS = {0.2, 0.1};

  private static final double LEAST_AMPLITUDE = 0.05;
  private static final int MOST_DOUBLINGS = 12;
  private static final int MOST_HALVINGS = 6;

  /** The bisection ends when its rates are within this factor. */
  private static final double RESOLUTION = 1.1;

  /** Above this bit error rate, a change of the drive hardly shows. */
  private static final double HOPELESS = 0.1;

  /** The drive is best chosen near the final rate, so under this many times the limit. */
  private static final double FAR_BEYOND = 4;

  /** A move must lower the bit error rate to this part, which chance does not. */
  private static final double CLEARLY_LOWER = 0.85;

  /**
   * What is expected at a point.
   *
   * @param goodput in bits a second; NaN if the rig cannot be set so
   * @param ebN0Db which compares points that make too many errors, or none
   */
  record Trial(double ber, double goodput, double ebN0Db) {
    static final Trial NO_SIGNAL = new Trial(0.5, 0, Double.NEGATIVE_INFINITY);
    static final Trial REFUSED = new Trial(0.5, Double.NaN, Double.NEGATIVE_INFINITY);

    private boolean beats(Trial other) {
      boolean unclear = Math.min(ber, other.ber) > HOPELESS || Math.max(ber, other.ber) == 0;
      return unclear ? ebN0Db > other.ebN0Db + 0.3 : ber < CLEARLY_LOWER * other.ber;
    }
  }

  private final Function<OperatingPoint, Trial> expectation;
  private final double berLimit;
  private final double maxDrive;
  private final Map<OperatingPoint, Trial> tried = new LinkedHashMap<>();

  OperatingPointSearch(
      Function<OperatingPoint, Trial> expectation, double berLimit, double maxDrive) {
    this.expectation = expectation;
    this.berLimit = berLimit;
    this.maxDrive = maxDrive;
  }

  /** The best point that was tried, if any was under the limit. */
  Optional<OperatingPoint> from(OperatingPoint start) {
    OperatingPoint beyond = firstBeyondLimit(start);
    if (trial(beyond).ber > FAR_BEYOND * berLimit) {
      OperatingPoint nearer = beyond.at(beyond.symbolRateHz() / Math.sqrt(2));
      beyond = passes(nearer) && !Double.isNaN(trial(beyond).goodput) ? beyond : nearer;
    }
    beyond = withBestDrive(beyond);
    double high = firstBeyondLimit(beyond).symbolRateHz();
    double low = high / 2;
    while (high / low > RESOLUTION) {
      OperatingPoint middle = beyond.at(Math.sqrt(low * high));
      boolean better = passes(middle) && trial(middle).goodput >= trial(beyond.at(low)).goodput;
      low = better ? middle.symbolRateHz() : low;
      high = better ? high : middle.symbolRateHz();
    }
    return tried.keySet().stream()
        .filter(this::passes)
        .max(Comparator.comparingDouble(point -> trial(point).goodput));
  }

  private Trial trial(OperatingPoint point) {
    return tried.computeIfAbsent(point, expectation);
  }

  private boolean passes(OperatingPoint point) {
    return trial(point).ber <= berLimit;
  }

  /** The lowest rate, in steps of two from a point's, that fails or carries no more. */
  private OperatingPoint firstBeyondLimit(OperatingPoint start) {
    OperatingPoint point = start;
    if (passes(start)) {
      for (int i = 0; i < MOST_DOUBLINGS; i++) {
        OperatingPoint faster = point.at(2 * point.symbolRateHz());
        if (!passes(faster) || trial(faster).goodput < trial(point).goodput) {
          return faster;
        }
        point = faster;
      }
      return point;
    }
    for (int i = 0; i < MOST_HALVINGS; i++) {
      OperatingPoint slower = point.at(point.symbolRateHz() / 2);
      if (passes(slower)) {
        return point;
      }
      point = slower;
    }
    // No rate helps, so the drive is at fault, as when the amplifier clips.
    return start;
  }

  private OperatingPoint withBestDrive(OperatingPoint start) {
    OperatingPoint best = start;
    for (double step : STEPS) {
      // Each move is of the dark level and of the full one.
      for (int[] move :
          List.of(new int[] {1, 0}, new int[] {-1, 0}, new int[] {0, -1}, new int[] {0, 1})) {
        for (OperatingPoint next = moved(best, move, step);
            !next.equals(best) && trial(next).beats(trial(best));
            next = moved(best, move, step)) {
          best = next;
        }
      }
    }
    return best;
  }

  /** A point with its levels moved, or the same point if they would leave too little between. */
  private OperatingPoint moved(OperatingPoint point, int[] move, double step) {
    double dark = Math.max(0, point.bias() + move[0] * step * maxDrive);
    double full = Math.min(maxDrive, point.top() + move[1] * step * maxDrive);
    return full - dark < LEAST_AMPLITUDE * maxDrive ? point : point.between(dark, full);
  }
}
