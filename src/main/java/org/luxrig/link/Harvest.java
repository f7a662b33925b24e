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

/** Takes frames from the bursts that follow the leads of a trace, and from those just before. */
final class Harvest {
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
   * @param announced whether its own lead was found; otherwise it may never have been played
   */
  private record Slot(int burst, Timing timing, Span anchor, boolean announced) {}

  /** The frames of a slot that the trace holds, and what was found there. */
  private record Yield(Span frames, Optional<Reception.Stretch> stretch) {}

  private final Trace trace;
  private final Waveform waveform;
  private final LinkModel model;
  private final float[] meanFrame;
  private final double couplingPerChip;

  Harvest(Trace trace, Waveform waveform, Scheme scheme, Channel channel, double couplingPerChip) {
    this.trace = trace;
    this.waveform = waveform;
    this.couplingPerChip = couplingPerChip;
    model = new LinkModel(channel, waveform.framing());
    meanFrame = ChipStatistics.of(scheme, channel.curve()).meanFrame();
  }

  Reception from(List<Lead> leads, Job job) {
    List<Slot> slots = new ArrayList<>();
    double covered = Double.NEGATIVE_INFINITY;
    int heading = waveform.headingChips();
    Slot latest = null;
    for (Lead lead : leads) {
      int burst = lead.header().burst() % waveform.bursts();
      int before = Math.floorMod(burst - 1, waveform.bursts());
      Timing timing = lead.timingFor(model.channel());
      List<Slot> between = latest == null ? List.of() : between(latest, burst, timing);
      slots.addAll(between);
      if (between.isEmpty()
          && timing.at(-waveform.layout(before).overhead().length / 2.0) > covered) {
        slots.add(endingBefore(before, timing, Math.max(0, covered)));
      }
      Span probe = new Span(-heading, Waveform.LEAD.chips().length - heading);
      latest = new Slot(burst, timing.later(heading), probe, true);
      slots.add(latest);
      covered = timing.at(heading + waveform.layout(burst).overhead().length);
    }
    Yield[] yields = new Yield[slots.size()];
    job.workers().forEach(yields.length, i -> yields[i] = reap(slots.get(i)));
    List<Span> lost =
        IntStream.range(0, yields.length)
            .filter(
                i ->
                    slots.get(i).announced
                        && yields[i].stretch.isEmpty()
                        && yields[i].frames.length()
                            == waveform.frames(slots.get(i).burst).length())
            .mapToObj(i -> yields[i].frames)
            .toList();
    return new Reception(
        model,
        Arrays.stream(yields).flatMap(one -> one.stretch.stream()).toList(),
        lost,
        waveform.length());
  }

  /**
   * The bursts between two leads, whose own headers were not read. There are none unless they fill
   * the time between exactly, which also gives their timing.
   */
  private List<Slot> between(Slot earlier, int laterBurst, Timing later) {
    int heading = waveform.headingChips();
    int[] starts = new int[Math.max(0, laterBurst - earlier.burst)];
    for (int i = 0; i < starts.length; i++) {
      starts[i] =
          (i == 0 ? 0 : starts[i - 1])
              + waveform.layout(earlier.burst + i).overhead().length
              + heading;
    }
    if (starts.length < 2) {
      return List.of();
    }
    Timing even =
        new Timing(
            earlier.timing.start(),
            (later.at(heading) - earlier.timing.start()) / starts[starts.length - 1]);
    if (Math.abs(even.step() / later.step() - 1) > SAME_RATE) {
      return List.of();
    }
    return IntStream.range(1, starts.length)
        .mapToObj(
            i -> new Slot(earlier.burst + i, even.later(starts[i - 1]), earlier.anchor, false))
        .toList();
  }

  /**
   * A generator may pause before it repeats, so the burst before a lead is sought by its pilots.
   */
  private Slot endingBefore(int burst, Timing lead, double earliestSample) {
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
    int reach = (int) Math.max(0, Math.min(longest, (lead.start() - earliestSample) / lead.step()));
    Trace.Window window = trace.around(lead.later(-reach), reach);
    // Silence in front lets the first of those pilots lie before the start of the trace.
    int silence = (int) (anchor.length() * lead.step());
    float[] samples = new float[silence + window.capture().samples().length];
    System.arraycopy(window.capture().samples(), 0, samples, silence, samples.length - silence);
    Timing found =
        new Acquisition(
                new Sampler(samples, lead.step()),
                new Span(0, (int) (samples.length / lead.step())),
                anchor.length(),
                1)
            .find(model.channel().response().apply(known), anchor, false);
    return new Slot(
        burst, window.inTrace(new Timing(found.start() - silence, found.step())), anchor, false);
  }

  private Yield reap(Slot slot) {
    BurstLayout whole = waveform.layout(slot.burst);
    Timing timing = slot.timing;
    Span held = trace.holds(timing, whole.overhead().length);
    BurstLayout layout =
        whole.within(held, new Span(-FRAME_MARGIN, model.framing().stride() + FRAME_MARGIN));
    if (layout.starts().length == 0 || layout.pilots().size() < LEAST_PILOTS) {
      return new Yield(new Span(0, 0), Optional.empty());
    }
    int first =
        waveform.frames(slot.burst).from()
            + Arrays.binarySearch(whole.starts(), held.from() + layout.starts()[0]);
    Span frames = new Span(first, first + layout.starts().length);
    Trace.Window window = trace.around(timing.later(held.from()), held.length());
    Optional<Frames> received =
        new BurstReceiver(layout, model, meanFrame, trace.clocking(), couplingPerChip)
            .receive(
                window.capture(),
                window.local(timing.later(held.from())),
                new Span(slot.anchor.from() - held.from(), slot.anchor.to() - held.from()));
    return new Yield(
        frames,
        received.map(found -> new Reception.Stretch(slot.burst, held.from(), frames, found)));
  }
}
