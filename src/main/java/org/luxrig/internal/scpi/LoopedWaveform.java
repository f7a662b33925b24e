package org.luxrig.internal.scpi;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.luxrig.rig.Playback;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * A burst as the generator holds it, between idle chips. Where it is looped, this finds its start
 * in a trace, as a trigger cable would. It compares only the burst's first chips, which are its
 * preamble.
 */
final class LoopedWaveform {
  /** The idle chips before the burst, which are also what a generator holds while it waits. */
  private static final int LEAD_CHIPS = 32;

  private static final int PREAMBLE_CHIPS = 256;
  private static final int GAP_CHIPS = 128;
  private static final int SLOWEST = 16;
  private static final double STANDARD_ERRORS = 6;

  private final float[] levels;
  private final int firstChange;

  /** Pads a burst to so many points. */
  LoopedWaveform(Playback playback, int points) {
    float idle = (float) playback.idleLevel();
    levels = new float[points];
    Arrays.fill(levels, idle);
    int lead = Math.min(LEAD_CHIPS, (points - playback.levels().length) / 2);
    System.arraycopy(playback.levels(), 0, levels, lead, playback.levels().length);
    firstChange = IntStream.range(0, points).filter(n -> levels[n] != idle).findFirst().orElse(-1);
  }

  float[] levels() {
    return levels;
  }

  boolean isModulated() {
    return firstChange >= 0;
  }

  /**
   * When the waveform first starts in a trace, in seconds, unless no match is better than chance.
   *
   * @param preambles how many times a preamble's length to compare
   */
  OptionalDouble startIn(Trace trace, double symbolRateHz, int preambles) {
    int period = levels.length;
    int scale = chipsPerChange();
    float[] anchor =
        new float[Math.min(period * 3 / 4, GAP_CHIPS + preambles * scale * PREAMBLE_CHIPS)];
    int offset = firstChange - Math.min(GAP_CHIPS, anchor.length / 2);
    for (int n = 0; n < anchor.length; n++) {
      anchor[n] = levels[Math.floorMod(offset + n, period)];
    }
    Sampler sampler = new Sampler(trace.samples(), 1 / (symbolRateHz * trace.intervalSeconds()));
    // The anchor is sought only where the waveform's start lies within the trace.
    int from = Math.max(0, offset);
    int to = (int) (from + anchor.length + period * (1 + Acquisition.MAX_STRETCH));
    Span region = new Span(from, Math.min(to, (int) (trace.seconds() * symbolRateHz)));
    Span whole = new Span(0, anchor.length);
    Timing found = new Acquisition(sampler, region, anchor.length, scale).find(anchor, whole, true);
    float[] sent = Signals.detrended(anchor, SLOWEST * scale);
    float[] seen = Signals.detrended(sampler.read(found, anchor.length), SLOWEST * scale);
    double correlation =
        Signals.centredDot(sent, seen, whole)
            / Math.sqrt(
                Signals.centredDot(sent, sent, whole) * Signals.centredDot(seen, seen, whole));
    if (!(Math.abs(correlation) * Math.sqrt(anchor.length) > STANDARD_ERRORS)) {
      return OptionalDouble.empty();
    }
    return OptionalDouble.of(Math.max(0, found.at(-offset)) * trace.intervalSeconds());
  }

  /** About how many chips the waveform's beginning takes to change. It is 1 for a preamble. */
  private int chipsPerChange() {
    Span start = new Span(firstChange, Math.min(levels.length, firstChange + PREAMBLE_CHIPS));
    double steps = 0;
    for (int n = start.from() + 1; n < start.to(); n++) {
      steps += Math.pow(levels[n] - levels[n - 1], 2);
    }
    double ratio = steps == 0 ? SLOWEST : Signals.centredDot(levels, levels, start) / steps;
    return (int) Math.max(1, Math.min(SLOWEST, ratio));
  }
}
