package org.luxrig.link;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.format.Quantities;
import org.luxrig.rig.Clocking;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * A capture of a {@link Waveform}. It may start anywhere, hold any number of repeats, and be
 * inverted or AC-coupled. All that is known of its channel comes from the probes in it.
 */
public final class RecordedWaveform {
  private static final double LEAST_SAMPLES_A_CHIP = 1.98;
  private static final int MOST_HEADINGS = 16;
  private static final int FLICKER_CHIPS = 8192;

  private final String name;
  private final LongCapture trace;
  private final List<LocatedHeader> headings;
  private final Sounding sounding;

  private RecordedWaveform(
      String name, LongCapture trace, List<LocatedHeader> headings, boolean fitCurve) {
    this.name = name;
    this.trace = trace;
    this.headings = headings;
    int step = 1 + (headings.size() - 1) / MOST_HEADINGS;
    List<ProbeScreening.Timed> probes =
        IntStream.range(0, headings.size())
            .filter(i -> i % step == 0)
            .mapToObj(headings::get)
            .flatMap(this::probesOf)
            .toList();
    sounding =
        new Sounding(
            new Sounding.Source(name, trace.clocking(), 1, fitCurve),
            ProbeScreening.screen(probes, trace.clocking(), trace.bin(), List.of()));
  }

  /**
   * Finds the bursts in a capture.
   *
   * @param name what to call it in messages
   * @param fitCurve whether to fit the LED's curve
   * @throws NoSignalException if it has none
   */
  public static RecordedWaveform of(
      String name, double[] samples, Clocking clocking, boolean fitCurve, Job job) {
    if (!(clocking.samplesPerChip() >= LEAST_SAMPLES_A_CHIP)) {
      throw new InputException(
          "%s: at %s its samples a chip are %s, and must be 2 or more; check --rate and --symbol-rate, or record faster"
              .formatted(
                  name,
                  Quantities.show(clocking.sampleRateHz(), "S/s"),
                  Quantities.digits(clocking.samplesPerChip(), 3)));
    }
    if (samples.length < Waveform.HEADING_CHIPS * clocking.samplesPerChip()) {
      throw new NoSignalException(
          "%s: no burst found: it lasts only %s chips, and the heading of a burst takes %s. Check --rate and --symbol-rate, or record for longer"
              .formatted(
                  name,
                  (int) (samples.length / clocking.samplesPerChip()),
                  Waveform.HEADING_CHIPS));
    }
    LongCapture trace = LongCapture.of(samples, clocking);
    LocatedHeader.Found found = LocatedHeader.search(name, trace, job);
    if (found.headings().isEmpty()) {
      throw new NoSignalException(
          name
              + (found.unread() > 0
                  ? ": a burst begins in it, but its header is cut off or too noisy. Record for"
                      + " longer, or with more light"
                  : ": no burst found. Check that it is a capture of what 'luxrig encode' or"
                      + " 'luxrig probe' wrote, the series, that --symbol-rate is right to within"
                      + " 0.5%, and that it lasts two periods of the waveform"));
    }
    Manifest first = found.headings().get(0).header().manifest();
    List<LocatedHeader> headings =
        found.headings().stream()
            .filter(heading -> heading.header().manifest().equals(first))
            .toList();
    if (headings.size() < found.headings().size()) {
      job.progress().warn(name + ": holds more than one waveform, and only the first is used");
    }
    return new RecordedWaveform(name, trace, headings, fitCurve);
  }

  private Stream<ProbeScreening.Timed> probesOf(LocatedHeader heading) {
    // Flicker is told from the probes' own slow changes only over a longer time than theirs.
    LongCapture.Window window =
        trace.around(
            heading.timing().later(-FLICKER_CHIPS / 2.0),
            FLICKER_CHIPS + Waveform.PROBE_BURST_CHIPS);
    BurstSynchroniser synchroniser = new BurstSynchroniser(window.capture(), trace.clocking());
    Timing first = window.local(heading.timing());
    List<LocatedProbe> probes =
        new ArrayList<>(List.of(new LocatedProbe(Waveform.HEADING_PROBE, synchroniser, first)));
    int length = Waveform.HEADING_PROBE.chips().length;
    List<Probe> more = Waveform.probesAfter(heading.header());
    for (int i = 0; i < more.size(); i++) {
      int delay = Waveform.HEADING_CHIPS + i * length;
      Probe probe = more.get(i);
      if (trace.holds(heading.timing().later(delay), length).to() >= probe.body().to()) {
        synchroniser
            .follow(
                probe.chips(),
                probe.tracked(),
                first.later(delay),
                new Span(-delay, length - delay))
            .ifPresent(found -> probes.add(new LocatedProbe(probe, synchroniser, found)));
      }
    }
    return probes.stream()
        .map(
            probe ->
                new ProbeScreening.Timed(
                    probe,
                    window.inTrace(probe.timing()).start() / trace.clocking().sampleRateHz(),
                    probe.probe().equals(Waveform.HEADING_PROBE)));
  }

  public Manifest manifest() {
    return headings.get(0).header().manifest();
  }

  /** Its probes, locked to one phase. Their readings are counted from the capture's mean. */
  public Sounding sounding() {
    return sounding;
  }

  /**
   * The channel, in the capture's units for each unit of drive.
   *
   * @param tapCount how many taps to fit, or 0 to choose that from the data
   */
  public Calibration calibration(int tapCount) {
    Calibration centred = sounding.calibration(tapCount).checkedForClipping(trace.samples());
    Timing first = headings.get(0).timingFor(centred.channel());
    return centred.shifted(
        trace.mean(), first.start() / first.step() + centred.response().firstLag());
  }

  /**
   * Takes the frames out, as far as the capture holds them.
   *
   * @param calibration one that this capture's probes gave
   */
  public Reception receive(Scheme scheme, Channel channel, Calibration calibration, Job job) {
    return receive(scheme, channel, calibration, true, job);
  }

  /** The same, with a choice of tracking as for a {@link RigLink}. */
  public Reception receive(
      Scheme scheme, Channel channel, Calibration calibration, boolean tracking, Job job) {
    if (manifest().kind() == Manifest.Kind.PROBE) {
      throw new InputException(
          name
              + ": this is a capture of a probe, which has no frames; give it to 'luxrig"
              + " calibrate'");
    }
    if (!manifest().isOf(scheme)) {
      throw new InputException(
          ("%s: its frames are not those of %s; name the spec or the model file that 'luxrig"
                  + " encode' was given")
              .formatted(name, scheme.spec()));
    }
    return new FrameExtractor(
            trace,
            new Waveform(manifest(), scheme, headings.get(0).header().version()),
            scheme,
            channel,
            calibration.measured().acquired().couplingPerTap(),
            tracking)
        .from(headings, job);
  }
}
