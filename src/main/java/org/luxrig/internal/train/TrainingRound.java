package org.luxrig.internal.train;

import java.util.Comparator;
import org.luxrig.report.Table;
import org.luxrig.run.Tally;

/**
 * What one round of training on a rig measured. The component names are part of the run format.
 *
 * @param number from 1, or 0 for the model that the user began with
 * @param tally errors in frames that no training has seen
 */
public record TrainingRound(
    int number, String receiver, Tally tally, double dimming, double seconds) {
  /** Of rounds that tie, the earlier comes first. */
  static final Comparator<TrainingRound> FEWEST_ERRORS =
      Comparator.comparingDouble((TrainingRound round) -> round.tally.bitErrorRate().value())
          .thenComparingInt(TrainingRound::number);

  /** Such as "Round 1: 5 errors in 131,072 frames". */
  public String summary() {
    return "Round %d: %s errors in %s frames"
        .formatted(number, Table.count(tally.frameErrors()), Table.count(tally.frames()));
  }
}
