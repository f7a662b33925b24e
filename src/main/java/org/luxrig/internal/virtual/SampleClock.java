package org.luxrig.internal.virtual;

import org.luxrig.rig.board.Start;

/** The ADC's clock during one burst, as the LED's clock measures it. */
record SampleClock(double symbolRateHz, double periodSeconds) {
  static SampleClock of(Start start, double sampleRateHz, double offsetPpm) {
    return new SampleClock(
        sampleRateHz / start.hold(), 1 / (sampleRateHz * (1 + offsetPpm * 1e-6)));
  }

  double periodChips() {
    return periodSeconds * symbolRateHz;
  }
}
