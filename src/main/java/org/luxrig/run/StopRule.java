package org.luxrig.run;

import org.luxrig.InputException;

/**
 * Counting stops after the burst that reaches {@code minErrors} frame errors, or at {@code
 * maxFrames}.
 */
public record StopRule(long minErrors, long maxFrames) {
  /** A hundred errors give an interval of about 20% either way. */
  public static final long DEFAULT_ERRORS = 100;

  public StopRule {
    if (minErrors < 1 || maxFrames < 1) {
      throw new InputException("--min-errors and --max-frames must be at least 1");
    }
  }

  public boolean isMetBy(Tally tally) {
    return tally.frameErrors() >= minErrors || tally.frames() >= maxFrames;
  }

  double partMetBy(Tally tally) {
    return Math.min(
        1, Math.max((double) tally.frameErrors() / minErrors, (double) tally.frames() / maxFrames));
  }
}
