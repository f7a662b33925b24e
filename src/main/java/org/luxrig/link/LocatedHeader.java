package org.luxrig.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.luxrig.channel.Channel;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * The probe and the header that begin a burst of a {@link Waveform}, as found in a capture.
 *
 * @param located the probe, timed within {@code window}
 */
record LocatedHeader(Header header, LocatedProbe located, LongCapture.Window window) {
  private static final int PROBE_CHIPS = Waveform.HEADING_PROBE.chips().length;

  /** Bursts are longer than this, so a search that moves on by it never has two to choose from. */
  private static final int HOP_CHIPS = Waveform.HEADING_CHIPS;

  private static final int EQUALISER_REACH = 16;
  private static final int PATTERN_CHIPS = 5;

  /** Trends longer than this many chips are taken out before a header is read. */
  private static final int TREND_CHIPS = 48;

  /**
   * The headings that a search found.
   *
   * @param unread how many more probes were found, whose headers were cut off or too noisy
   */
  record Found(List<LocatedHeader> headings, int unread) {}

  /** Finds every heading in a capture, which is called {@code name} in messages. */
  static Found search(String name, LongCapture trace, Job job) {
    int hops = 1 + trace.chips() / HOP_CHIPS;
    Timing[] rough = new Timing[hops];
    Timing nominal = new Timing(0, trace.clocking().samplesPerChip());
    for (Span part : new Span(0, hops).split(Math.min(hops, 20))) {
      job.workers()
          .forEach(
              part.length(),
              i -> {
                LongCapture.Window window =
                    trace.around(
                        nominal.later((double) (part.from() + i) * HOP_CHIPS),
                        HOP_CHIPS + PROBE_CHIPS);
                probeIn(window, trace)
                    .ifPresent(
                        located -> rough[part.from() + i] = window.inTrace(located.timing()));
              });
      job.progress().update("Searching the capture", (double) part.to() / hops);
    }
    List<LocatedHeader> headings = new ArrayList<>();
    int unread = 0;
    double last = Double.NEGATIVE_INFINITY;
    for (Timing timing : Arrays.stream(rough).filter(Objects::nonNull).toList()) {
      // Windows overlap, so two may have found the same probe.
      if (timing.start() > last + PROBE_CHIPS * timing.step()) {
        LongCapture.Window window = trace.around(timing, Waveform.HEADING_CHIPS);
        Optional<LocatedHeader> heading =
            probeIn(window, trace)
                .flatMap(
                    located ->
                        header(name, located)
                            .map(header -> new LocatedHeader(header, located, window)));
        heading.ifPresent(headings::add);
        unread += heading.isEmpty() ? 1 : 0;
        last = timing.start();
      }
    }
    return new Found(headings, unread);
  }

  private static Optional<LocatedProbe> probeIn(LongCapture.Window window, LongCapture trace) {
    if (window.capture().samples().length < PROBE_CHIPS * trace.clocking().samplesPerChip()) {
      return Optional.empty();
    }
    BurstSynchroniser synchroniser = new BurstSynchroniser(window.capture(), trace.clocking());
    return synchroniser
        .find(Waveform.HEADING_PROBE.chips(), Waveform.HEADING_PROBE.tracked())
        .map(timing -> new LocatedProbe(Waveform.HEADING_PROBE, synchroniser, timing));
  }

  /** Reads the header behind an equaliser that is fitted to the probe. */
  private static Optional<Header> header(String name, LocatedProbe located) {
    int count = Waveform.HEADING_CHIPS + EQUALISER_REACH;
    float[] received =
        Signals.detrended(
            located.synchroniser().steady().read(located.timing(), count), TREND_CHIPS);
    float[] sent = Signals.detrended(Arrays.copyOf(located.probe().chips(), count), TREND_CHIPS);
    Fir equaliser =
        new FirRegression(
                received, List.of(located.probe().body()), -EQUALISER_REACH, EQUALISER_REACH)
            .against(sent)
            .all();
    float[] levels = equaliser.apply(received);
    return Header.read(name, levels, PROBE_CHIPS)
        .or(() -> Header.read(name, levels, PROBE_CHIPS, patternMeans(located.probe(), levels)));
  }

  /**
   * Behind an amplifier that compresses, a chip's level depends on its neighbours. The probe's
   * preamble shows how.
   */
  private static double[] patternMeans(Probe probe, float[] levels) {
    double[] sums = new double[1 << PATTERN_CHIPS];
    int[] counts = new int[sums.length];
    Span preamble = probe.tracked().get(0);
    for (int n = preamble.from(), pattern = 0; n < preamble.to(); n++) {
      pattern = (pattern << 1 | (int) probe.chips()[n]) & (sums.length - 1);
      sums[pattern] += levels[n - 1];
      counts[pattern]++;
    }
    Arrays.setAll(sums, pattern -> sums[pattern] / Math.max(1, counts[pattern]));
    return sums;
  }

  /** Its timing in the whole capture. */
  Timing timing() {
    return window.inTrace(located.timing());
  }

  /** The same, with lag 0 where a channel has it. */
  Timing timingFor(Channel channel) {
    float[] expected = Waveform.HEADING_PROBE.through(channel.response(), channel.curve());
    return window.inTrace(
        located
            .synchroniser()
            .find(expected, Waveform.HEADING_PROBE.tracked())
            .orElse(located.timing()));
  }
}
