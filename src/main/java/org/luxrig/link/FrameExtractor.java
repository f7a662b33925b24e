package org.luxrig.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.Channel;
import org.luxrig.internal.gaps.SampleGaps;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/** Extracts the frames of every burst in a capture, including one whose heading was cut off. */
final class FrameExtractor {
  /** Chips on either side of a frame that receivers may look at. */
  static final int FRAME_MARGIN = 32;

  /** A clock's rate takes two pilots. */
  private static final int LEAST_PILOTS = 2;

  /**
   * The end of a burst is sought by this many of its pilots, behind a pause of up to so many chips.
   */
  private static final int SOUGHT_PILOTS = 3;

  private static final int LONGEST_PAUSE = 1 << 17;

  /** A probe gives the clock's rate to within this part. */
  private static final double SAME_RATE = 3e-4;

  /**
   * Where a burst's frames and pilots should be.
   *
   * @param anchor the chips, counted from them, at which the timing is known to hold
   * @param hasHeading whether its own heading was found; otherwise it may never have been played
   */
  private record BurstPosition(int burst, Timing timing, Span anchor, boolean hasHeading) {}

  /** Which of a burst's frames lie within the capture, and their samples if they were found. */
  private record Extracted(Span frames, Optional<Reception.Stretch> stretch) {}

  /** A burst that is further than this many chips from where its heading has it follows a gap. */
  private static final int MOST_SHIFT = 4;

  private final LongCapture trace;
  private final Waveform waveform;
  private final LinkModel model;
  private final BurstRecovery.Setting setting;
  private final int interleavedFrames;
  private final boolean tracking;

  FrameExtractor(
      LongCapture trace,
      Waveform waveform,
      Scheme scheme,
      Channel channel,
      double couplingPerChip,
      boolean tracking) {
    this.trace = trace;
    this.waveform = waveform;
    this.tracking = tracking;
    interleavedFrames = scheme.interleavedFrames();
    model = new LinkModel(channel, waveform.framing());
    setting = new BurstRecovery.Setting(scheme, model, trace.clocking(), couplingPerChip);
  }

  Reception from(List<LocatedHeader> headings, Job job) {
    List<BurstPosition> positions = new ArrayList<>();
    double covered = Double.NEGATIVE_INFINITY;
    int offset = waveform.layoutOffset();
    BurstPosition latest = null;
    for (LocatedHeader next : headings) {
      int burst = next.header().burst() % waveform.bursts();
      int before = Math.floorMod(burst - 1, waveform.bursts());
      Timing timing = next.timingFor(model.channel());
      List<BurstPosition> between = latest == null ? List.of() : between(latest, burst, timing);
      positions.addAll(between);
      if (between.isEmpty() && latest != null) {
        positions.addAll(following(latest, timing.start(), before));
      }
      if (between.isEmpty()
          && timing.at(-waveform.layout(before).overhead().length / 2.0) > covered) {
        positions.add(endingBefore(before, timing, Math.max(0, covered)));
      }
      Span probe = new Span(-offset, Waveform.HEADING_PROBE.chips().length - offset);
      latest = new BurstPosition(burst, timing.later(offset), probe, true);
      positions.add(latest);
      covered = timing.at(offset + waveform.layout(burst).overhead().length);
    }
    if (latest != null) {
      positions.addAll(following(latest, trace.samples().length, waveform.bursts()));
    }
    Extracted[] extracted = new Extracted[positions.size()];
    job.workers().forEach(extracted.length, i -> extracted[i] = extract(positions.get(i)));
    List<Span> lost = new ArrayList<>();
    List<BurstReport> lostReports = new ArrayList<>();
    for (int i = 0; i < extracted.length; i++) {
      boolean whole =
          extracted[i].frames.length() == waveform.frames(positions.get(i).burst).length();
      if (positions.get(i).hasHeading && extracted[i].stretch.isEmpty() && whole) {
        lost.add(extracted[i].frames);
        double seconds =
            waveform.layout(positions.get(i).burst).overhead().length
                / trace.clocking().symbolRateHz();
        lostReports.add(
            BurstReport.lost(seconds)
                .later(positions.get(i).timing.start() / trace.clocking().sampleRateHz()));
      }
    }
    return new Reception(
        model,
        Arrays.stream(extracted).flatMap(one -> one.stretch.stream()).toList(),
        lost,
        waveform.length(),
        lostReports);
  }

  /**
   * The bursts that should follow one, whose headings a gap or a blockage may have spoiled. Their
   * pilots are searched for widely, so they need not be exactly there.
   *
   * @param end the burst at which to stop, if the sample {@code endSample} does not come first
   */
  private List<BurstPosition> following(BurstPosition earlier, double endSample, int end) {
    List<BurstPosition> positions = new ArrayList<>();
    Timing timing = earlier.timing;
    for (int burst = earlier.burst + 1;
        tracking && burst < (end < earlier.burst ? waveform.bursts() : end);
        burst++) {
      timing = timing.later(waveform.layout(burst - 1).overhead().length + waveform.layoutOffset());
      if (timing.start() < endSample) {
        positions.add(new BurstPosition(burst, timing, earlier.anchor, false));
      }
    }
    return positions;
  }

  /**
   * The bursts between two headings, whose own headers were not read. There are none unless they
   * fill the time between exactly, which also gives their timing.
   */
  private List<BurstPosition> between(BurstPosition earlier, int laterBurst, Timing later) {
    int offset = waveform.layoutOffset();
    int[] starts = new int[Math.max(0, laterBurst - earlier.burst)];
    for (int i = 0; i < starts.length; i++) {
      starts[i] =
          (i == 0 ? 0 : starts[i - 1])
              + waveform.layout(earlier.burst + i).overhead().length
              + offset;
    }
    if (starts.length < 2) {
      return List.of();
    }
    Timing even =
        new Timing(
            earlier.timing.start(),
            (later.at(offset) - earlier.timing.start()) / starts[starts.length - 1]);
    if (Math.abs(even.step() / later.step() - 1) > SAME_RATE) {
      return List.of();
    }
    return IntStream.range(1, starts.length)
        .mapToObj(
            i ->
                new BurstPosition(
                    earlier.burst + i, even.later(starts[i - 1]), earlier.anchor, false))
        .toList();
  }

  /**
   * Finds the burst before a heading by its pilots, since a generator may pause between repeats.
   */
  private BurstPosition endingBefore(int burst, Timing next, double earliestSample) {
    BurstLayout layout = waveform.layout(burst);
    int length = layout.overhead().length;
    List<Span> pilots =
        layout.pilots().subList(layout.pilots().size() - SOUGHT_PILOTS, layout.pilots().size());
    float[] centred = Signals.scaled(layout.overhead(), 1, -model.framing().idleLevel());
    float[] known = new float[length];
    pilots.forEach(
        span -> System.arraycopy(centred, span.from(), known, span.from(), span.length()));
    Span anchor = new Span(pilots.get(0).from(), length);
    // All bursts have the same pilots. Only the waveform's last can have a pause behind it, and a
    // search before any other could find an earlier burst.
    int longest =
        burst == waveform.bursts() - 1 ? LONGEST_PAUSE : anchor.length() + BurstLayout.EDGE_CHIPS;
    int reach = (int) Math.max(0, Math.min(longest, (next.start() - earliestSample) / next.step()));
    LongCapture.Window window = trace.around(next.later(-reach), reach);
    // Silence in front lets the first of those pilots lie before the start of the capture.
    int silence = (int) (anchor.length() * next.step());
    float[] samples = new float[silence + window.capture().samples().length];
    System.arraycopy(window.capture().samples(), 0, samples, silence, samples.length - silence);
    Timing found =
        new Acquisition(
                new Sampler(samples, next.step()),
                new Span(0, (int) (samples.length / next.step())),
                anchor.length(),
                1)
            .find(model.channel().response().apply(known), anchor, false);
    return new BurstPosition(
        burst, window.inTrace(new Timing(found.start() - silence, found.step())), anchor, false);
  }

  private BurstLayout within(BurstLayout whole, Span chips) {
    Span reach = new Span(-FRAME_MARGIN, model.framing().stride() + FRAME_MARGIN);
    return whole.within(chips, reach, interleavedFrames);
  }

  /** The window of some chips, and beyond them as far as repeated samples can have moved them. */
  private LongCapture.Window window(Timing timing, Span chips) {
    return trace.around(
        timing.later(chips.from()), chips.length() + (tracking ? SampleGaps.LONGEST_CHIPS : 0));
  }

  /** The chips of a burst that the capture holds. At its end, that depends on any gaps before. */
  private Span held(BurstLayout whole, Timing timing) {
    int length = whole.overhead().length;
    Span held = trace.holds(timing, length);
    if (!tracking || held.to() == length || within(whole, held).pilots().size() < LEAST_PILOTS) {
      return held;
    }
    Span wider = new Span(held.from(), Math.min(length, held.to() + SampleGaps.LONGEST_CHIPS));
    LongCapture.Window window = window(timing, wider);
    int missing =
        new BurstRecovery(setting, within(whole, wider))
            .missingSamples(window.capture(), window.local(timing.later(held.from())));
    return Math.abs(missing) < MOST_SHIFT * timing.step()
        ? held
        : new Span(
            held.from(),
            Math.max(
                held.from(), trace.holds(timing.later(-missing / timing.step()), length).to()));
  }

  private Extracted extract(BurstPosition position) {
    BurstLayout whole = waveform.layout(position.burst);
    Span held = held(whole, position.timing);
    BurstLayout layout = within(whole, held);
    if (layout.starts().length == 0 || layout.pilots().size() < LEAST_PILOTS) {
      return new Extracted(new Span(0, 0), Optional.empty());
    }
    int first =
        waveform.frames(position.burst).from()
            + Arrays.binarySearch(whole.starts(), held.from() + layout.starts()[0]);
    Span frames = new Span(first, first + layout.starts().length);
    LongCapture.Window window = window(position.timing, held);
    Timing expected = position.timing.later(held.from());
    Span anchor =
        new Span(position.anchor.from() - held.from(), position.anchor.to() - held.from());
    return new Extracted(
        frames,
        new BurstRecovery(setting, layout)
            .receive(window.capture(), window.local(expected), anchor, tracking)
            .map(
                found -> {
                  BurstReport report =
                      placed(
                          found.report(),
                          window.inTrace(found.timing()),
                          position.hasHeading ? expected : null);
                  return new Reception.Stretch(
                      position.burst, held.from(), frames, found.frames(), report);
                }));
  }

  /** Eyes that are drawn at once, so that they do not keep a copy of the burst's samples. */
  private static Supplier<List<Eye>> drawn(BurstReport report) {
    List<Eye> eyes = report.eyes().get();
    return () -> eyes;
  }

  /**
   * A burst's report on the recording's clock.
   *
   * @param byHeading where its heading has it, if that was found
   */
  private BurstReport placed(BurstReport report, Timing found, @Nullable Timing byHeading) {
    double rateHz = trace.clocking().sampleRateHz();
    List<LinkEvent> events = new ArrayList<>();
    double missing = byHeading == null ? 0 : byHeading.start() - found.start();
    if (Math.abs(missing) > MOST_SHIFT * found.step()) {
      events.add(LinkEvent.gap(found.start() / rateHz, (int) Math.round(missing * trace.bin())));
    }
    events.addAll(trace.placed(report.events(), found));
    return new BurstReport(
        found.start() / rateHz, report.seconds(), report.powers(), events, drawn(report));
  }
}
