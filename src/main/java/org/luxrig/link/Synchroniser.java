package org.luxrig.link;

import java.util.List;
import java.util.Optional;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;
import org.luxrig.signal.TimingFit;

/** Finds a burst in a capture, and follows its clock. */
final class Synchroniser {
  /** Slower flicker than this, in chips a period, does not get past the correlator's high-pass. */
  private static final int HARMLESS_PERIOD = 1024;

  private final Sampler capture;
  private final Sampler steady;

  Synchroniser(Capture recorded, Clocking clocking) {
    double step = clocking.samplesPerChip();
    capture = new Sampler(recorded.samples(), step);
    Optional<Flicker> flicker = Optional.empty();
    if (clocking.symbolRateHz() / 100 < HARMLESS_PERIOD) {
      float[] chips = capture.read(new Timing(0, step), (int) (capture.length() / step));
      flicker = Flicker.fit(chips, Signals.scaled(chips, 0, 1), clocking.symbolRateHz());
    }
    // This blind fit is good enough to find the burst by. The data gets a better one afterwards.
    steady =
        flicker
            .map(found -> new Sampler(found.removeFrom(recorded.samples(), step), step))
            .orElse(capture);
  }

  /**
   * Returns the burst's timing, unless no match is better than chance.
   *
   * @param expected the burst as it should arrive
   * @param known where that is known; the first span is the preamble
   */
  Optional<Timing> find(float[] expected, List<Span> known) {
    Span preamble = known.get(0);
    int chips = (int) (capture.length() / capture.nominalStep());
    int latest = chips - (int) (expected.length * (1 - Acquisition.MAX_STRETCH));
    Span region =
        new Span(0, Math.min(chips, Math.max(0, latest) + preamble.to() + BurstLayout.EDGE_CHIPS));
    Timing rough =
        new Acquisition(steady, region, preamble.length(), 1).find(expected, preamble, true);
    TimingFit fit = new TimingFit(steady, expected, known);
    Timing timing = fit.refine(fit.extend(rough, preamble, 1));
    return fit.isSignificant(timing, 1) ? Optional.of(timing) : Optional.empty();
  }

  /** Moves a timing to where the burst best matches a better expectation. */
  Timing refine(float[] expected, List<Span> known, Timing rough) {
    return new TimingFit(steady, expected, known).refine(rough);
  }

  /** The capture as recorded. */
  Sampler capture() {
    return capture;
  }

  /** The capture with most of any flicker gone. */
  Sampler steady() {
    return steady;
  }
}
