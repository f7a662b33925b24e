package org.luxrig.run;

import org.luxrig.InputException;

/**
 * Counting stops after the burst that reaches {@code minErrors} frame errors, or at {@code
 * maxFrames}.
 *
 * @param minBits the count goes on until it has this many bits, whatever its errors
 * @param berLimit if above 0, the count ends instead when the bit error rate's interval lies wholly
 *     on one side of this
 */
public record StopRule(long minErrors, long maxFrames, long minBits, double berLimit) {
  /** A rule of frame errors and frames alone. */
  public StopRule(long minErrors, long maxFrames) {
    this(minErrors, maxFrames, 0, 0);
  }

  /** A hundred errors give an interval of about 20% either way. */
  public static final long DEFAULT_ERRORS = 100;

  public StopRule {
    if (minErrors < 1 || maxFrames < 1) {
      throw new InputException("--min-errors and --max-frames must be at least 1");
    }
  }

  public boolean isMetBy(Tally tally) {
    boolean enough = berLimit > 0 ? isSettledBy(tally) : tally.frameErrors() >= minErrors;
    return (enough && tally.bits() >= minBits) || tally.frames() >= maxFrames;
  }

  /** Whether a count shows on which side of {@code berLimit} the bit error rate is. */
  public boolean isSettledBy(Tally tally) {
    return tally.frames() > 0
        && (tally.bitErrorRate().high() < berLimit || tally.bitErrorRate().low() > berLimit);
  }

  /** A count that has this many frame errors may have ended already. */
  long mostErrorsUnderWay() {
    return minBits > 0 || berLimit > 0 ? Long.MAX_VALUE : minErrors;
  }

  double partMetBy(Tally tally) {
    double errors =
        berLimit > 0
            ? 0
            : Math.min(
                (double) tally.frameErrors() / minErrors, (tally.bits() + 1.0) / (minBits + 1.0));
    return Math.min(1, Math.max(errors, (double) tally.frames() / maxFrames));
  }
}
