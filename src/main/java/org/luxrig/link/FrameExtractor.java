package org.luxrig.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.luxrig.channel.Channel;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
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

  private final LongCapture trace;
  private final Waveform waveform;
  private final LinkModel model;
  private final float[] meanFrame;
  private final double couplingPerChip;

  FrameExtractor(
      LongCapture trace,
      Waveform waveform,
      Scheme scheme,
      Channel channel,
      double couplingPerChip) {
    this.trace = trace;
    this.waveform = waveform;
    this.couplingPerChip = couplingPerChip;
    model = new LinkModel(channel, waveform.framing());
    meanFrame = ChipStatistics.of(scheme, channel.curve()).meanFrame();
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
      if (between.isEmpty()
          && timing.at(-waveform.layout(before).overhead().length / 2.0) > covered) {
        positions.add(endingBefore(before, timing, Math.max(0, covered)));
      }
      Span probe = new Span(-offset, Waveform.HEADING_PROBE.chips().length - offset);
      latest = new BurstPosition(burst, timing.later(offset), probe, true);
      positions.add(latest);
      covered = timing.at(offset + waveform.layout(burst).overhead().length);
    }
    Extracted[] extracted = new Extracted[positions.size()];
    job.workers().forEach(extracted.length, i -> extracted[i] = extract(positions.get(i)));
    List<Span> lost = new ArrayList<>();
    for (int i = 0; i < extracted.length; i++) {
      boolean whole =
          extracted[i].frames.length() == waveform.frames(positions.get(i).burst).length();
      if (positions.get(i).hasHeading && extracted[i].stretch.isEmpty() && whole) {
        lost.add(extracted[i].frames);
      }
    }
    return new Reception(
        model,
        Arrays.stream(extracted).flatMap(one -> one.stretch.stream()).toList(),
        lost,
        waveform.length());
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

  private Extracted extract(BurstPosition position) {
    BurstLayout whole = waveform.layout(position.burst);
    Timing timing = position.timing;
    Span held = trace.holds(timing, whole.overhead().length);
    BurstLayout layout =
        whole.within(held, new Span(-FRAME_MARGIN, model.framing().stride() + FRAME_MARGIN));
    if (layout.starts().length == 0 || layout.pilots().size() < LEAST_PILOTS) {
      return new Extracted(new Span(0, 0), Optional.empty());
    }
    int first =
        waveform.frames(position.burst).from()
            + Arrays.binarySearch(whole.starts(), held.from() + layout.starts()[0]);
    Span frames = new Span(first, first + layout.starts().length);
    LongCapture.Window window = trace.around(timing.later(held.from()), held.length());
    Optional<Frames> received =
        new BurstReceiver(layout, model, meanFrame, trace.clocking(), couplingPerChip)
            .receive(
                window.capture(),
                window.local(timing.later(held.from())),
                new Span(position.anchor.from() - held.from(), position.anchor.to() - held.from()));
    return new Extracted(
        frames,
        received.map(found -> new Reception.Stretch(position.burst, held.from(), frames, found)));
  }
}
