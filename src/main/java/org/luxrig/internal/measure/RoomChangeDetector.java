package org.luxrig.internal.measure;

import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.luxrig.run.ErrorCounter;

/**
 * Detects from the pilots that the room has changed during a count. Two bursts in a row must show
 * it, so that a hand passing through the beam does not.
 */
final class RoomChangeDetector {
  /** Five standard deviations of the misfit in the shortest burst, and about 1 dB of noise. */
  private static final double TOLERANCE = 1.3;

  static final int CONFIRMING_BURSTS = 2;

  private final double acceptedMisfit;
  private ErrorCounter.Checkpoint steady;
  private ErrorCounter.Checkpoint suspect = ErrorCounter.Checkpoint.START;
  private final SummaryStatistics misfits = new SummaryStatistics();

  /**
   * Starts at a checkpoint.
   *
   * @param acceptedMisfit a second misfit, besides 1, that counts as unchanged, because
   *     recalibrating did not remove it
   */
  RoomChangeDetector(ErrorCounter.Checkpoint from, double acceptedMisfit) {
    steady = from;
    this.acceptedMisfit = acceptedMisfit;
  }

  /** Whether a misfit differs from the usual one. NaN, for a lost burst, equals only NaN. */
  static boolean differs(double misfit, double usual) {
    return Double.isNaN(misfit)
        ? !Double.isNaN(usual)
        : !(misfit < usual * TOLERANCE && misfit > usual / TOLERANCE);
  }

  void observe(ErrorCounter.Burst burst, ErrorCounter.Checkpoint after) {
    double misfit = burst.arrival().misfit();
    if (differs(misfit, 1) && differs(misfit, acceptedMisfit)) {
      suspect =
          new ErrorCounter.Checkpoint(
              suspect.tally().plus(burst.tally()),
              after.seconds() - steady.seconds(),
              after.airSeconds() - steady.airSeconds());
      misfits.addValue(misfit);
    } else {
      steady = after;
      suspect = ErrorCounter.Checkpoint.START;
      misfits.clear();
    }
  }

  boolean isSteady() {
    return suspect.tally().bursts() == 0;
  }

  boolean hasChanged() {
    return suspect.tally().bursts() >= CONFIRMING_BURSTS;
  }

  /** The count up to the last burst that was as usual. */
  ErrorCounter.Checkpoint steady() {
    return steady;
  }

  /** The bursts since. */
  ErrorCounter.Checkpoint suspect() {
    return suspect;
  }

  double suspectMisfit() {
    return misfits.getMean();
  }
}
