package org.luxrig.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.gaps.SampleGaps;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.internal.track.LightDips;
import org.luxrig.internal.track.PilotCheck;
import org.luxrig.internal.track.TrackingReceiver;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * Receives bursts of one layout from a link that need not stand still. It mends gaps in the
 * samples, erases chips whose light was blocked, and marks a burst for tracking if its pilots no
 * longer fit the calibration. A burst that shows none of this is read by {@link BurstReceiver}
 * alone.
 */
final class BurstRecovery {
  /** Chips on either side of a gap that are erased with it, since its place is not exact. */
  private static final int GAP_MARGIN = 1;

  /** Dips that are nearer to each other than this many chips are reported as one. */
  private static final int SAME_DIP_CHIPS = 128;

  private static final long MOST_EYE_LEVELS = 16;

  private final Setting setting;
  private final BurstLayout layout;
  private final BurstReceiver plain;

  /** What all the bursts of one scheme on one link share. */
  static final class Setting {
    private final Scheme scheme;
    private final LinkModel model;
    private final Clocking clocking;
    private final double couplingPerChip;
    private final float[] meanFrame;
    private final LightDips dips;
    private final int peakLag;
    private final boolean hasFewLevels;
    private @Nullable TrackingReceiver decider;

    Setting(Scheme scheme, LinkModel model, Clocking clocking, double couplingPerChip) {
      this.scheme = scheme;
      this.model = model;
      this.clocking = clocking;
      this.couplingPerChip = couplingPerChip;
      meanFrame = ChipStatistics.of(scheme, model.channel().curve()).meanFrame();
      dips = new LightDips(scheme, model);
      byte[] bits =
          RandomStreams.bits(
              RandomStreams.of(0, "levels", 0),
              (1 + 1024 / scheme.chipsPerFrame()) * scheme.bitsPerFrame());
      long levels =
          Arrays.stream(Vectors.toDoubles(scheme.encode(bits)))
              .distinct()
              .limit(MOST_EYE_LEVELS + 1)
              .count();
      hasFewLevels = levels > 2 && levels <= MOST_EYE_LEVELS;
      peakLag = LearnedLink.of(model.channel()).signal().peakLag();
    }

    /** A receiver whose decisions locate gaps. It must suit any link, as a network need not. */
    private synchronized TrackingReceiver decider() {
      if (decider == null) {
        String name =
            Stream.concat(Stream.of(scheme.bestReceiver(model)), scheme.receivers().stream())
                .min(Comparator.comparing(one -> scheme.expectedResponse(one).isPresent()))
                .orElseThrow();
        decider = new TrackingReceiver(scheme, name, model, false);
      }
      return decider;
    }

    private BurstReceiver receiver(BurstLayout layout, float[] reliability) {
      return new BurstReceiver(layout, model, meanFrame, clocking, couplingPerChip, reliability);
    }
  }

  /**
   * A burst that was found.
   *
   * @param timing at which its chips would lie if no sample were missing
   * @param misfit what its pilots leave unexplained, as a multiple of the model's noise
   */
  record Recovered(Frames frames, double misfit, Timing timing, BurstReport report) {}

  BurstRecovery(Setting setting, BurstLayout layout) {
    this.setting = setting;
    this.layout = layout;
    plain = setting.receiver(layout, new float[0]);
  }

  /** Finds a burst that began after a rig's capture did. */
  Link.Arrival receive(Capture capture, boolean tracking) {
    BurstSynchroniser synchroniser = new BurstSynchroniser(capture, setting.clocking);
    double step = setting.clocking.samplesPerChip();
    int slack = Math.max(0, (int) (capture.samples().length / step) - layout.overhead().length);
    Optional<Timing> found = synchroniser.find(plain.expected(), layout.pilots());
    Optional<Recovered> recovered =
        recover(synchroniser, found, new Timing(0, step), slack, tracking);
    return new Link.Arrival(
        recovered.map(Recovered::frames),
        capture,
        recovered.map(Recovered::misfit).orElse(Double.NaN),
        recovered
            .map(Recovered::report)
            .orElse(BurstReport.lost(seconds(layout.overhead().length))));
  }

  /** Finds a burst whose timing is known to hold at an anchor beside it. */
  Optional<Recovered> receive(Capture capture, Timing atAnchor, Span anchor, boolean tracking) {
    BurstSynchroniser synchroniser = new BurstSynchroniser(capture, setting.clocking);
    Optional<Timing> found =
        synchroniser.follow(plain.expected(), layout.pilots(), atAnchor, anchor);
    return recover(synchroniser, found, atAnchor, 0, tracking);
  }

  /** How many samples are missing from such a burst, less those that are repeated. */
  int missingSamples(Capture capture, Timing rough) {
    Sampler steady = new BurstSynchroniser(capture, setting.clocking).steady();
    return SampleGaps.find(steady, plain.expected(), layout.pilots(), rough, new Span(0, 0))
        .map(gaps -> gaps.missingSamples() + (int) (rough.start() - gaps.timing().start()))
        .orElse(0);
  }

  /** Without tracking, the frames are those of a still link, and only the report says more. */
  private Optional<Recovered> recover(
      BurstSynchroniser synchroniser,
      Optional<Timing> found,
      Timing guess,
      int slackChips,
      boolean tracking) {
    Optional<SampleGaps> gaps =
        SampleGaps.find(
            synchroniser.steady(),
            plain.expected(),
            layout.pilots(),
            found.orElse(guess),
            new Span(0, found.isPresent() ? 0 : slackChips));
    Optional<Recovered> recovered;
    if (gaps.isPresent()
        && !(gaps.get().gaps().isEmpty()
            && found.filter(timing -> agree(timing, gaps.get().timing())).isPresent())) {
      SampleGaps located =
          gaps.get()
              .located(
                  trial ->
                      mended(synchroniser, trial)
                          .map(burst -> setting.decider().squaredErrors(burst.frames)));
      recovered =
          mended(synchroniser, located)
              .filter(
                  burst ->
                      found.isEmpty()
                          || !(plain.read(synchroniser, found.get()).misfit() < burst.misfit))
              .or(() -> found.map(timing -> read(synchroniser, timing, List.of())));
    } else {
      recovered = found.map(timing -> read(synchroniser, timing, List.of()));
    }
    if (tracking || found.isEmpty()) {
      return recovered.filter(unused -> tracking);
    }
    BurstReport report = recovered.orElseThrow().report;
    if (report.events().isEmpty()
        && recovered.get().frames.unsteady() == null
        && recovered.get().timing.equals(found.get())) {
      return recovered;
    }
    BurstReceiver.Received still = plain.read(synchroniser, found.get());
    return Optional.of(new Recovered(still.frames(), still.misfit(), found.get(), report));
  }

  private boolean agree(Timing a, Timing b) {
    int end = layout.overhead().length;
    return Math.max(Math.abs(a.start() - b.start()), Math.abs(a.at(end) - b.at(end))) < a.step();
  }

  private Optional<Recovered> mended(BurstSynchroniser recorded, SampleGaps gaps) {
    BurstSynchroniser synchroniser = recorded.mended(gaps);
    return synchroniser
        .confirm(plain.expected(), layout.pilots(), gaps.timing())
        .map(timing -> read(synchroniser, timing, gaps.gaps()));
  }

  private Recovered read(BurstSynchroniser synchroniser, Timing timing, List<SampleGaps.Gap> gaps) {
    BurstReceiver.Received whole = plain.read(synchroniser, timing);
    BurstReceiver.Received burst = whole;
    BurstReceiver receiver = plain;
    List<Span> lit = LitPilots.among(layout.pilots(), burst.chips(), plain.expected());
    if (lit.size() < layout.pilots().size()) {
      receiver = setting.receiver(layout.withPilots(lit), LitPilots.reliability(layout, lit));
      burst = receiver.read(synchroniser, timing);
    }
    float[] reliability = setting.dips.in(burst.frames(), burst.noise());
    if (Signals.min(reliability) < 1) {
      // The dips may have misled the fits of flicker and of gain, and those the search for dips.
      lit = LitPilots.outside(lit, reliability);
      receiver = setting.receiver(layout.withPilots(lit), reliability);
      burst = receiver.read(synchroniser, timing);
      reliability = setting.dips.in(burst.frames(), burst.noise());
    }
    List<LinkEvent> events = eraseGaps(gaps, reliability);
    PilotCheck check =
        PilotCheck.of(
            burst.chips(),
            receiver.expectedPilots(),
            layout.overhead(),
            lit,
            setting.peakLag,
            burst.misfit(),
            setting.model.channel().learned() != null);
    Frames frames = burst.frames();
    if (check.shapeChanged() || check.gainChanged()) {
      Frames.Unsteady unsteady = receiver.unsteady(synchroniser, timing, check.shapeChanged());
      frames =
          new Frames(
              frames.samples(),
              frames.starts(),
              frames.framing(),
              frames.fine(),
              new float[0],
              unsteady);
    }
    if (check.shapeChanged()) {
      events.add(new LinkEvent(LinkEvent.Kind.CHANGE, 0, seconds(reliability.length), 0));
    }
    events.sort(Comparator.comparingDouble(LinkEvent::seconds));
    BurstReport report =
        new BurstReport(
            0,
            seconds(reliability.length),
            powers(burst.chips()),
            events,
            eyes(synchroniser.steady(), timing, receiver.gain(burst.chips())));
    return new Recovered(
        setting.dips.repaired(frames, setting.model, reliability), whole.misfit(), timing, report);
  }

  /** Erases the chips in each gap, and returns the gaps and the other dips as events. */
  private List<LinkEvent> eraseGaps(List<SampleGaps.Gap> gaps, float[] reliability) {
    List<LinkEvent> events = new ArrayList<>();
    for (Span dip : dips(reliability)) {
      boolean isGap =
          gaps.stream()
              .map(SampleGaps.Gap::chips)
              .anyMatch(
                  gap ->
                      dip.from() > gap.from() - SAME_DIP_CHIPS
                          && dip.to() < gap.to() + SAME_DIP_CHIPS);
      boolean erased = IntStream.range(dip.from(), dip.to()).anyMatch(n -> reliability[n] == 0);
      if (isGap) {
        Arrays.fill(reliability, dip.from(), dip.to(), 1);
      } else {
        LinkEvent.Kind kind = erased ? LinkEvent.Kind.INTERRUPTION : LinkEvent.Kind.FADE;
        events.add(new LinkEvent(kind, seconds(dip.from()), seconds(dip.length()), 0));
      }
    }
    for (SampleGaps.Gap gap : gaps) {
      int from = gap.chips().from() - setting.peakLag - GAP_MARGIN;
      int to = gap.chips().to() - setting.peakLag + GAP_MARGIN;
      IntStream.range(Math.max(0, from), Math.min(reliability.length, to))
          .forEach(n -> reliability[n] = 0);
      events.add(LinkEvent.gap(seconds(gap.chips().from()), gap.samples()));
    }
    return events;
  }

  private static List<Span> dips(float[] reliability) {
    BitSet low = new BitSet();
    for (int n = 0, last = -SAME_DIP_CHIPS; n < reliability.length; n++) {
      if (reliability[n] < 1) {
        low.set(n - last < SAME_DIP_CHIPS ? last : n, n + 1);
        last = n;
      }
    }
    return Vectors.runs(low);
  }

  /** A scheme with many levels has no eye, and an on-off one shows best in the probes. */
  private Supplier<List<Eye>> eyes(Sampler capture, Timing timing, double gain) {
    return setting.hasFewLevels
        ? () ->
            FrameEyes.of(
                capture, timing, gain, layout, setting.model, ChipStatistics.of(setting.scheme))
        : List::of;
  }

  private float[] powers(float[] chips) {
    int length = setting.model.framing().stride();
    // A short frame is judged with those that follow it, since one chip has no variance.
    int reach = Math.max(length, 16);
    return Vectors.of(
        layout.starts().length,
        frame -> {
          Span span =
              new Span(
                  layout.starts()[frame], Math.min(chips.length, layout.starts()[frame] + reach));
          return Signals.centredDot(chips, chips, span) / span.length();
        });
  }

  private double seconds(int chips) {
    return chips / setting.clocking.symbolRateHz();
  }
}
