package org.luxrig.link;

import java.util.List;
import java.util.Optional;
import org.luxrig.internal.gaps.SampleGaps;
import org.luxrig.internal.model.Phases;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;
import org.luxrig.signal.TimingFit;

/** Finds a burst in a capture by its preamble, and recovers its clock from the pilots. */
final class BurstSynchroniser {
  /**
   * Above this symbol rate, flicker is no more than an offset to the preamble and to each pilot.
   */
  private static final double FLICKER_IS_SLOW_HZ = 1e6;

  private final Capture recorded;
  private final Clocking clocking;
  private final Sampler capture;
  private final Sampler steady;

  BurstSynchroniser(Capture recorded, Clocking clocking) {
    this.recorded = recorded;
    this.clocking = clocking;
    float[] samples = recorded.readings();
    capture = new Sampler(samples, clocking.samplesPerChip());
    // This blind fit is good enough to find the burst by. The data gets a better one afterwards.
    steady =
        clocking.symbolRateHz() > FLICKER_IS_SLOW_HZ
            ? capture
            : Flicker.fit(samples, clocking.sampleRateHz())
                .map(flicker -> new Sampler(flicker.steadied(samples), clocking.samplesPerChip()))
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
    return follow(expected, known, rough, preamble);
  }

  /** The same, from a timing that holds at an anchor, which need not lie within the burst. */
  Optional<Timing> follow(float[] expected, List<Span> known, Timing atAnchor, Span anchor) {
    return confirm(
        expected, known, new TimingFit(steady, expected, known).extend(atAnchor, anchor, 1));
  }

  /** The same, from a timing that is good to half a chip throughout. */
  Optional<Timing> confirm(float[] expected, List<Span> known, Timing rough) {
    TimingFit fit = new TimingFit(steady, expected, known);
    Timing timing = fit.refine(rough);
    return fit.isSignificant(timing, 1) ? Optional.of(timing) : Optional.empty();
  }

  /** Moves a timing to where the burst best matches a better expectation. */
  Timing refine(float[] expected, List<Span> known, Timing rough) {
    return new TimingFit(steady, expected, known).refine(rough);
  }

  /** What removing flicker, drift and AC coupling has added to the chips at a timing. */
  float[] slowCorrection(Timing timing, float[] cleaned) {
    return Signals.plus(cleaned, -1, capture.read(timing, cleaned.length));
  }

  /** Reads several samples of each chip, and adds a {@link #slowCorrection} to them. */
  float[] readFine(Timing timing, int samplesPerChip, float[] correction) {
    return Signals.plus(
        capture.read(Phases.finer(timing, samplesPerChip), correction.length * samplesPerChip),
        1,
        Phases.interpolate(correction, samplesPerChip));
  }

  /** A synchroniser for the same capture with its gaps mended. */
  BurstSynchroniser mended(SampleGaps gaps) {
    return gaps.gaps().isEmpty()
        ? this
        : new BurstSynchroniser(new Capture(gaps.mend(recorded.readings())), clocking);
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
