package org.luxrig.internal.virtual;

/** The part of the rig's clock during which a burst's levels are played. */
record BurstSpan(long firstChip, int chips, double symbolRateHz) {
  /** The span that starts at the whole chip nearest to a time. */
  static BurstSpan startingAt(double seconds, int chips, double symbolRateHz) {
    return new BurstSpan(Math.round(seconds * symbolRateHz), chips, symbolRateHz);
  }

  /** The rig's time so many chips into the burst. The clock stands still outside the burst. */
  double secondsAt(double chipsIntoBurst) {
    return ((double) firstChip + Math.max(0, Math.min(chips, chipsIntoBurst))) / symbolRateHz;
  }

  /** The chip that starts nearest to a time, counted from the burst's first. */
  long chipAt(double seconds) {
    return Math.round(seconds * symbolRateHz) - firstChip;
  }
}
