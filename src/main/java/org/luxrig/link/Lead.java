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
 * The probe and the header with which a burst of a {@link Waveform} begins, as found in a trace.
 *
 * @param heard the probe, timed within {@code window}
 */
record Lead(Header header, HeardProbe heard, Trace.Window window) {
  private static final int PROBE_CHIPS = Waveform.LEAD.chips().length;

  /** Bursts are longer than this, so a search that moves on by it never has two to choose from. */
  private static final int HOP_CHIPS = Waveform.LEAD_CHIPS;

  private static final int EQUALISER_REACH = 16;
  private static final int PATTERN_CHIPS = 5;

  /** Trends longer than this many chips are taken out before a header is read. */
  private static final int TREND_CHIPS = 48;

  /**
   * The leads that a search found.
   *
   * @param unread how many more probes were found, whose headers were cut off or too noisy
   */
  record Found(List<Lead> leads, int unread) {}

  /** Searches a whole trace, which goes by {@code name} in messages. */
  static Found search(String name, Trace trace, Job job) {
    int hops = 1 + trace.chips() / HOP_CHIPS;
    Timing[] rough = new Timing[hops];
    Timing nominal = new Timing(0, trace.clocking().samplesPerChip());
    for (Span part : new Span(0, hops).split(Math.min(hops, 20))) {
      job.workers()
          .forEach(
              part.length(),
              i -> {
                Trace.Window window =
                    trace.around(
                        nominal.later((double) (part.from() + i) * HOP_CHIPS),
                        HOP_CHIPS + PROBE_CHIPS);
                probeIn(window, trace)
                    .ifPresent(heard -> rough[part.from() + i] = window.inTrace(heard.timing()));
              });
      job.progress().update("Searching the capture", (double) part.to() / hops);
    }
    List<Lead> leads = new ArrayList<>();
    int unread = 0;
    double last = Double.NEGATIVE_INFINITY;
    for (Timing timing : Arrays.stream(rough).filter(Objects::nonNull).toList()) {
      // Windows overlap, so two may have found the same probe.
      if (timing.start() > last + PROBE_CHIPS * timing.step()) {
        Trace.Window window = trace.around(timing, Waveform.LEAD_CHIPS);
        Optional<Lead> lead =
            probeIn(window, trace)
                .flatMap(
                    heard -> header(name, heard).map(header -> new Lead(header, heard, window)));
        lead.ifPresent(leads::add);
        unread += lead.isEmpty() ? 1 : 0;
        last = timing.start();
      }
    }
    return new Found(leads, unread);
  }

  private static Optional<HeardProbe> probeIn(Trace.Window window, Trace trace) {
    if (window.capture().samples().length < PROBE_CHIPS * trace.clocking().samplesPerChip()) {
      return Optional.empty();
    }
    Synchroniser synchroniser = new Synchroniser(window.capture(), trace.clocking());
    return synchroniser
        .find(Waveform.LEAD.chips(), Waveform.LEAD.tracked())
        .map(timing -> new HeardProbe(Waveform.LEAD, synchroniser, timing));
  }

  /** Reads the header behind an equaliser that is fitted to the probe. */
  private static Optional<Header> header(String name, HeardProbe heard) {
    int count = Waveform.LEAD_CHIPS + EQUALISER_REACH;
    float[] received =
        Signals.detrended(heard.synchroniser().steady().read(heard.timing(), count), TREND_CHIPS);
    float[] sent = Signals.detrended(Arrays.copyOf(heard.probe().chips(), count), TREND_CHIPS);
    Fir equaliser =
        new FirRegression(
                received, List.of(heard.probe().body()), -EQUALISER_REACH, EQUALISER_REACH)
            .against(sent)
            .all();
    float[] levels = equaliser.apply(received);
    return Header.read(name, levels, PROBE_CHIPS)
        .or(() -> Header.read(name, levels, PROBE_CHIPS, patternMeans(heard.probe(), levels)));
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

  /** Where it lies in the trace. */
  Timing timing() {
    return window.inTrace(heard.timing());
  }

  /** The same, with lag 0 where a channel has it. */
  Timing timingFor(Channel channel) {
    float[] expected = Waveform.LEAD.through(channel.response(), channel.curve());
    return window.inTrace(
        heard.synchroniser().find(expected, Waveform.LEAD.tracked()).orElse(heard.timing()));
  }
}
