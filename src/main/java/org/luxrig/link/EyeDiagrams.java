package org.luxrig.link;

import org.luxrig.channel.Channel;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.MmseAdapter;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Timing;

/**
 * Draws eye diagrams from a probe's on-off preamble.
 *
 * @param response the taps at the probe's timing
 * @param idleReading the reading at the probe's idle level
 */
record EyeDiagrams(LocatedProbe located, Fir response, double idleReading) {
  private static final int TRACES = 120;
  private static final int POINTS = 5;

  /** Chips on either side of the traces, for the channel and an equaliser to settle in. */
  private static final int MARGIN = 160;

  Eye plain() {
    Fir upright = response.times(1 / response.passbandGain());
    return behind(
        Fir.causal(1 / response.passbandGain()),
        upright.alignedTo(Fir.identity()).precursors() + response.firstLag());
  }

  Eye equalised(Channel calibrated) {
    double toUnit = Math.signum(response.passbandGain()) / Math.sqrt(response.energy());
    Channel channel = calibrated.withLearned(null).withResponse(response.times(toUnit));
    ChipStatistics onOff = new ChipStatistics(new Codebook(new float[][] {{0}, {1}}), 1);
    return behind(MmseAdapter.equaliser(channel, onOff).filter().times(toUnit), 0);
  }

  /**
   * The eye behind a filter of the chip-rate samples.
   *
   * @param lag which of its output samples, after a chip, is the sampling instant
   */
  private Eye behind(Fir filter, int lag) {
    double[][] lines = new double[TRACES][2 * POINTS + 1];
    int first = located.probe().body().from() + MARGIN + lag;
    for (int point = 0; point < lines[0].length; point++) {
      Timing timing = located.timing().later((double) point / POINTS - 1);
      float[] chips = located.synchroniser().steady().read(timing, first + 2 * TRACES + MARGIN);
      chips = filter.apply(Signals.scaled(chips, 1, -idleReading));
      for (int trace = 0; trace < TRACES; trace++) {
        lines[trace][point] = Probe.IDLE_LEVEL + chips[first + 2 * trace];
      }
    }
    return new Eye(lines);
  }
}
