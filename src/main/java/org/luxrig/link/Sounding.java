package org.luxrig.link;

import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.NoSignalException;
import org.luxrig.calibration.AlignedPair;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.ChannelFit;
import org.luxrig.calibration.Fit;
import org.luxrig.calibration.Saturation;
import org.luxrig.channel.Channel;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.MmseAdapter;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.SamplingPhase;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/** Probes played over a rig and found again, from which its channel is fitted. */
public final class Sounding {
  private static final int LEAST_CHIPS = 1 << 14;
  private static final int MOST_CHIPS = 1 << 17;
  private static final double SECONDS = 4;

  /** The lags that timing is worked out over. The calibration itself may reach further. */
  private static final int FIRST_LAG = -12;

  private static final int LAST_LAG = 32;
  private static final int MAX_PRECURSORS = 24;
  private static final int MAX_LAG = 160;
  private static final int MOST_ROUNDS = 20;
  private static final double SETTLED_CHIPS = 0.02;
  private static final int OFFSET_SPAN_CHIPS = 1024;
  private static final double NEARLY_ALL_ENERGY = 0.9;
  private static final int EYE_TRACES = 120;
  private static final int EYE_POINTS = 5;
  private static final int FEWEST_ADC_STEPS = 8;

  private record Found(Probe probe, Synchroniser synchroniser, Timing timing) {
    Found later(double chips) {
      return new Found(probe, synchroniser, timing.later(chips));
    }

    Found lockedTo(Fir response) {
      return new Found(
          probe,
          synchroniser,
          synchroniser.refine(probe.through(response), probe.tracked(), timing));
    }
  }

  private final Station station;
  private final List<Found> bursts;
  private final List<String> warnings;
  private final float[] sent;
  private final List<Span> bodies = new ArrayList<>();
  private final FirRegression regression;
  private final double idleReading;

  private Sounding(Station station, List<Found> found, List<String> warnings) {
    this.station = station;
    this.warnings = warnings;
    sent = join(found, burst -> burst.probe.chips());
    for (Found burst : found) {
      int first = bodies.size() * burst.probe.chips().length;
      bodies.add(new Span(first + burst.probe.body().from(), first + burst.probe.body().to()));
    }
    regression = new FirRegression(sent, bodies, FIRST_LAG, LAST_LAG);
    // The probes may have locked to different peaks, so the first one's response decides for all.
    Fir first = response(found.get(0));
    List<Found> locked =
        settled(
            found.stream()
                .map(
                    burst -> burst.later(response(burst).alignedTo(first).precursors() + FIRST_LAG))
                .toList());
    double phase =
        SamplingPhase.best(
            found.get(0).synchroniser.steady(), delay -> response(later(locked, delay)));
    bursts = later(locked, phase);
    idleReading =
        bursts.stream()
            .mapToDouble(
                b -> Signals.mean(b.synchroniser.steady().read(b.timing, b.probe.chips().length)))
            .average()
            .orElseThrow();
  }

  /**
   * Plays the probes.
   *
   * @throws NoSignalException if none of them arrives
   */
  public static Sounding of(Station station, Job job) {
    double chips = Math.max(LEAST_CHIPS, Math.min(MOST_CHIPS, SECONDS * station.symbolRateHz()));
    int count = (int) Math.ceil(chips / station.burstChips());
    List<Found> found = new ArrayList<>();
    List<Capture> captures = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      UniformRandomProvider random = job.random("probe burst", i);
      Probe probe = Probe.of(station.burstChips(), random);
      Capture capture = station.play(probe.chips(), Probe.IDLE_LEVEL, random);
      captures.add(capture);
      Synchroniser synchroniser = new Synchroniser(capture, station.rig().clocking());
      synchroniser
          .find(probe.chips(), probe.tracked())
          .ifPresent(timing -> found.add(new Found(probe, synchroniser, timing)));
      job.progress().update("Calibrating", (i + 1.0) / count);
    }
    if (found.isEmpty()) {
      throw nothingFound(station.name(), captures.get(captures.size() - 1));
    }
    List<String> warnings = new ArrayList<>();
    Saturation.of(captures.stream().mapToDouble(Capture::clippedPart).average().orElseThrow())
        .ifPresent(warnings::add);
    if (found.size() < count) {
      warnings.add(
          (count - found.size())
              + " of "
              + count
              + " probe bursts were lost; keep the beam clear, or raise the amplitude");
    }
    float[] samples = captures.get(0).samples();
    long steps =
        IntStream.range(0, samples.length)
            .mapToDouble(n -> samples[n])
            .distinct()
            .limit(FEWEST_ADC_STEPS)
            .count();
    if (steps < FEWEST_ADC_STEPS) {
      warnings.add(
          "too little light for the ADC: the samples take only "
              + steps
              + " values; raise the receiver's gain");
    }
    return new Sounding(station, found, warnings);
  }

  /**
   * A wrong clock smears the response and a smeared response hides the clock, so both are refitted.
   */
  private List<Found> settled(List<Found> rough) {
    List<Found> timed = rough;
    double moved = 1;
    for (int round = 0; round < MOST_ROUNDS && moved > SETTLED_CHIPS; round++) {
      Fir response = response(timed);
      List<Found> before = timed;
      List<Found> after = before.stream().map(burst -> burst.lockedTo(response)).toList();
      moved =
          IntStream.range(0, after.size())
                  .mapToDouble(
                      i -> Math.abs(after.get(i).timing.step() / before.get(i).timing.step() - 1))
                  .max()
                  .orElseThrow()
              * station.burstChips();
      timed = after;
    }
    return timed;
  }

  private static NoSignalException nothingFound(String name, Capture capture) {
    float highest = Signals.max(capture.samples());
    String cause;
    if (highest == 0) {
      cause = "every sample is zero. Check the photodiode's wiring and power, and the ADC pin";
    } else if (capture.clippedPart() > 0.5) {
      cause = "the receiver is in saturation. Shade it, or lower its gain";
    } else if (highest == Signals.min(capture.samples())) {
      cause = "the reading never changes. Check the photodiode's wiring, and that the LED lights";
    } else {
      cause =
          "there is too little light from the LED. Check that it lights and that the photodiode"
              + " faces it, or lower the symbol rate";
    }
    return new NoSignalException(name + ": no burst found: " + cause);
  }

  private static float[] join(List<Found> bursts, Function<Found, float[]> part) {
    FloatBuffer joined = FloatBuffer.allocate(bursts.size() * bursts.get(0).probe.chips().length);
    bursts.stream().map(part).forEach(joined::put);
    return joined.array();
  }

  private static List<Found> later(List<Found> bursts, double chips) {
    return bursts.stream().map(burst -> burst.later(chips)).toList();
  }

  private static float[] read(Found burst) {
    float[] chips = burst.synchroniser.steady().read(burst.timing, burst.probe.chips().length);
    return Signals.scaled(chips, 1, -Signals.mean(chips));
  }

  private static Fir response(Found burst) {
    return new FirRegression(burst.probe.chips(), List.of(burst.probe.body()), FIRST_LAG, LAST_LAG)
        .against(read(burst))
        .all();
  }

  private Fir response(List<Found> some) {
    return regression.against(steady(some)).all();
  }

  private static float[] steady(List<Found> some) {
    return join(some, Sounding::read);
  }

  /**
   * Fits the channel at the phase that gathers the most energy.
   *
   * @param tapCount how many taps to fit, or 0 to choose that from the data
   */
  public Calibration calibration(int tapCount) {
    return fit(bursts, tapCount).fromOnset();
  }

  /**
   * Fits the channel at the delay at which it is most like {@code expected}. A smooth response
   * gathers nearly the same energy at many phases, and then the most alike of those is taken too.
   */
  public Calibration alignedTo(Fir expected) {
    Fir found = response(bursts);
    Fir upright = found.times(Math.signum(found.passbandGain()));
    int shift = upright.alignedTo(expected).precursors() - upright.precursors();
    List<Found> shifted = later(bursts, shift);
    double delay =
        shifted.stream()
            .mapToDouble(
                b ->
                    (b.lockedTo(expected).timing.at(centre(b)) - b.timing.at(centre(b)))
                        / b.timing.step())
            .average()
            .orElseThrow();
    List<Found> locked = later(shifted, delay);
    boolean cheap = response(locked).energy() > NEARLY_ALL_ENERGY * found.energy();
    return fit(cheap ? locked : shifted, 0);
  }

  private static double centre(Found burst) {
    return burst.probe.body().centre();
  }

  private Calibration fit(List<Found> timed, int tapCount) {
    float[] steady = steady(timed);
    Fir rough = regression.against(steady).all();
    double coupling = AcCoupling.estimate(sent, steady, bodies, FIRST_LAG, LAST_LAG);
    // The response and what disturbs it are fitted in turn. The first round sees the short response
    // only.
    float[] received = join(timed, burst -> cleaned(burst, coupling, rough));
    float[] drive = Signals.scaled(sent, station.amplitude(), 0);
    Fir better =
        new ChannelFit(new AlignedPair(drive, received, bodies, MAX_PRECURSORS, MAX_LAG), 0)
            .response()
            .times(station.amplitude());
    received = join(timed, burst -> cleaned(burst, coupling, better));
    ChannelFit fit =
        new ChannelFit(new AlignedPair(drive, received, bodies, MAX_PRECURSORS, MAX_LAG), tapCount);
    Clocking clocking = station.rig().clocking();
    Fit.Acquired acquired =
        new Fit.Acquired(
            timed.stream()
                .mapToDouble(burst -> burst.timing.clockOffsetPpm(clocking.samplesPerChip()))
                .average()
                .orElseThrow(),
            timed.stream()
                    .mapToDouble(burst -> burst.timing.start() / burst.timing.step())
                    .average()
                    .orElseThrow()
                + fit.response().firstLag(),
            coupling);
    return fit.toCalibration(station.name(), clocking.symbolRateHz(), 0.5, acquired, warnings);
  }

  /** A probe's chips without AC coupling, flicker or drift, at the mean reading of all probes. */
  private float[] cleaned(Found burst, double coupling, Fir response) {
    float[] expected = burst.probe.through(response);
    float[] raw =
        AcCoupling.restore(
            burst.synchroniser.capture().read(burst.timing, expected.length), coupling);
    float[] chips =
        Flicker.fit(Signals.plus(raw, -1, expected), station.symbolRateHz())
            .map(flicker -> flicker.removeFrom(raw))
            .orElse(raw);
    float[] residual = Signals.plus(chips, -1, expected);
    List<Span> spans = burst.probe.body().split(expected.length / OFFSET_SPAN_CHIPS);
    double[] offsets = spans.stream().mapToDouble(span -> Signals.mean(residual, span)).toArray();
    double[] variances =
        spans.stream()
            .mapToDouble(
                span ->
                    Signals.centredDot(residual, residual, span) / span.length() / span.length()
                        + 1e-30)
            .toArray();
    float[] level =
        Signals.plus(chips, -1, Tracking.follow(spans, offsets, variances, chips.length));
    return Signals.scaled(level, 1, idleReading);
  }

  /**
   * The eye diagram of the first probe's preamble.
   *
   * @param filter what to pass the chip-rate samples through
   * @param lag which of its output samples, after a chip, is the sampling instant
   */
  private Eye eye(Fir filter, int lag) {
    Found burst = bursts.get(0);
    double[][] lines = new double[EYE_TRACES][2 * EYE_POINTS + 1];
    int first = burst.probe.body().from() + MAX_LAG + lag;
    for (int point = 0; point < lines[0].length; point++) {
      Timing timing = burst.timing.later((double) point / EYE_POINTS - 1);
      float[] chips = burst.synchroniser.steady().read(timing, first + 2 * EYE_TRACES + MAX_LAG);
      chips = filter.apply(Signals.scaled(chips, 1, -idleReading));
      for (int trace = 0; trace < EYE_TRACES; trace++) {
        lines[trace][point] = Probe.IDLE_LEVEL + chips[first + 2 * trace];
      }
    }
    return new Eye(lines);
  }

  /** The eye after the matched filter, scaled so that the LED held off is 0 and held on is 1. */
  public Eye eye() {
    Fir response = response(bursts);
    Fir upright = response.times(1 / response.passbandGain());
    return eye(
        Fir.causal(1 / response.passbandGain()),
        upright.alignedTo(Fir.identity()).precursors() + FIRST_LAG);
  }

  /** The eye behind an MMSE equaliser, for a calibration that this sounding gave. */
  public Eye equalisedEye(Calibration calibration) {
    Fir response = response(bursts);
    double toUnit = Math.signum(response.passbandGain()) / Math.sqrt(response.energy());
    Channel channel = calibration.channel().withResponse(response.times(toUnit));
    ChipStatistics onOff = new ChipStatistics(new Codebook(new float[][] {{0}, {1}}), 1);
    return eye(MmseAdapter.equaliser(channel, onOff).filter().times(toUnit), 0);
  }
}
