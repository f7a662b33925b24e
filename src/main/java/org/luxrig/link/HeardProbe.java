package org.luxrig.link;

import org.luxrig.signal.Fir;
import org.luxrig.signal.Timing;

/** A probe, and where it lies in a capture. */
record HeardProbe(Probe probe, Synchroniser synchroniser, Timing timing) {
  HeardProbe later(double chips) {
    return new HeardProbe(probe, synchroniser, timing.later(chips));
  }

  /** The same probe, timed to where it is most like itself through a response. */
  HeardProbe lockedTo(Fir response) {
    return new HeardProbe(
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
