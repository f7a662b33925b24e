package org.luxrig.link;

import org.luxrig.signal.Fir;
import org.luxrig.signal.Timing;

/** A probe, and where it lies in a capture. */
record LocatedProbe(Probe probe, BurstSynchroniser synchroniser, Timing timing) {
  LocatedProbe later(double chips) {
    return new LocatedProbe(probe, synchroniser, timing.later(chips));
  }

  /** The same probe, with its timing refined against how it should arrive through a response. */
  LocatedProbe lockedTo(Fir response) {
    return new LocatedProbe(
        probe, synchroniser, synchroniser.refine(probe.through(response), probe.tracked(), timing));
  }

  /** Its chips, with most of any flicker gone. */
  float[] steady() {
    return synchroniser.steady().read(timing, probe.chips().length);
  }

  /** When its middle arrives, in samples. */
  double centre() {
    return timing.at(probe.body().centre());
  }
}
