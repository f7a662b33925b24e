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
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/** Takes frames from the bursts that follow the leads of a trace, and from those just before. */
final class Harvest {
  /** Chips on either side of a frame that receivers may look at. */
  static final int FRAME_MARGIN = 32;

  /** A clock's rate takes two pilots. */
  private static final int LEAST_PILOTS = 2;

  /**
   * Where a burst's frames and pilots should be.
   *
   * @param leadChips where the lead that it is timed by begins, counted from them
   * @param announced whether that is its own lead; otherwise it may never have been played
   */
  private record Slot(int burst, Lead lead, int leadChips, boolean announced) {}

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
    for (Lead lead : leads) {
      int burst = lead.header().burst() % waveform.bursts();
      int before = Math.floorMod(burst - 1, waveform.bursts());
      int length = waveform.layout(before).overhead().length;
      if (lead.timing().at(-length / 2.0) > covered) {
        slots.add(new Slot(before, lead, length, false));
      }
      slots.add(new Slot(burst, lead, -Waveform.LEAD_CHIPS, true));
      covered = lead.timing().at(Waveform.LEAD_CHIPS + waveform.layout(burst).overhead().length);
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

  private Yield reap(Slot slot) {
    BurstLayout whole = waveform.layout(slot.burst);
    Timing timing = slot.lead.timingFor(model.channel()).later(-slot.leadChips);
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
    int anchor = slot.leadChips - held.from();
    Optional<Frames> received =
        new BurstReceiver(layout, model, meanFrame, trace.clocking(), couplingPerChip)
            .receive(
                window.capture(),
                window.local(timing.later(held.from())),
                new Span(anchor, anchor + Waveform.LEAD.chips().length));
    return new Yield(
        frames,
        received.map(found -> new Reception.Stretch(slot.burst, held.from(), frames, found)));
  }
}
