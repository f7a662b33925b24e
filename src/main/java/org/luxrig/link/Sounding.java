package org.luxrig.link;

import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.luxrig.NoSignalException;
import org.luxrig.calibration.AlignedPair;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.ChannelFit;
import org.luxrig.calibration.Fit;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.fit.ModelLadder;
import org.luxrig.rig.Clocking;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.SamplingPhase;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** Probes that were played and found again, from which a channel is fitted. */
public final class Sounding {
  /** The lags that timing is worked out over. The calibration itself may reach further. */
  private static final int FIRST_LAG = -12;

  private static final int LAST_LAG = 32;
  private static final int MAX_PRECURSORS = 24;
  private static final int MAX_LAG = 160;
  private static final int MOST_ROUNDS = 20;
  private static final int COUPLING_ROUNDS = 6;
  private static final double SETTLED_CHIPS = 0.02;
  private static final int OFFSET_SPAN_CHIPS = 1024;
  private static final double NEARLY_ALL_ENERGY = 0.9;
  private static final int LEAST_OFFSET_SPANS = 4;

  /**
   * Where probes come from.
   *
   * @param amplitude the drive level of a full chip
   * @param mayBend whether to fit the LED's curve
   */
  record Source(String name, Clocking clocking, double amplitude, boolean mayBend) {}

  private final Source source;
  private final List<HeardProbe> bursts;
  private final List<String> warnings;
  private final float[] sent;
  private final List<Span> bodies = new ArrayList<>();
  private final FirRegression regression;
  private final double idleReading;

  /** Locks probes of one length to one phase. */
  Sounding(Source source, Probing probing) {
    List<HeardProbe> found = probing.heard();
    this.source = source;
    warnings = probing.warnings();
    sent = join(found, burst -> burst.probe().chips());
    for (HeardProbe burst : found) {
      int first = bodies.size() * burst.probe().chips().length;
      bodies.add(new Span(first + burst.probe().body().from(), first + burst.probe().body().to()));
    }
    regression = new FirRegression(sent, bodies, FIRST_LAG, LAST_LAG);
    // The probes may have locked to different peaks, so the first one's response decides for all.
    Fir first = response(found.get(0));
    List<HeardProbe> locked =
        settled(
            found.stream()
                .map(
                    burst -> burst.later(response(burst).alignedTo(first).precursors() + FIRST_LAG))
                .toList());
    double phase =
        SamplingPhase.best(
            found.get(0).synchroniser().steady(), delay -> response(later(locked, delay)));
    bursts = later(locked, phase);
    idleReading =
        bursts.stream().mapToDouble(b -> Signals.mean(b.steady())).average().orElseThrow();
  }

  /**
   * Plays the probes.
   *
   * @throws NoSignalException if none of them arrives
   */
  public static Sounding of(Station station, Job job) {
    return of(station, true, job);
  }

  /** The same, with the LED taken for linear unless it {@code mayBend}. */
  public static Sounding of(Station station, boolean mayBend, Job job) {
    return new Sounding(
        new Source(station.name(), station.rig().clocking(), station.amplitude(), mayBend),
        Probing.over(station, job));
  }

  /**
   * A wrong clock smears the response and a smeared response hides the clock, so both are refitted.
   */
  private List<HeardProbe> settled(List<HeardProbe> rough) {
    List<HeardProbe> timed = rough;
    double moved = 1;
    for (int round = 0; round < MOST_ROUNDS && moved > SETTLED_CHIPS; round++) {
      Fir response = response(timed);
      List<HeardProbe> before = timed;
      List<HeardProbe> after = before.stream().map(burst -> burst.lockedTo(response)).toList();
      moved =
          IntStream.range(0, after.size())
                  .mapToDouble(
                      i ->
                          Math.abs(
                              after.get(i).timing().step() / before.get(i).timing().step() - 1))
                  .max()
                  .orElseThrow()
              * rough.get(0).probe().chips().length;
      timed = after;
    }
    return timed;
  }

  private static float[] join(List<HeardProbe> bursts, Function<HeardProbe, float[]> part) {
    FloatBuffer joined = FloatBuffer.allocate(bursts.size() * bursts.get(0).probe().chips().length);
    bursts.stream().map(part).forEach(joined::put);
    return joined.array();
  }

  private static List<HeardProbe> later(List<HeardProbe> bursts, double chips) {
    return bursts.stream().map(burst -> burst.later(chips)).toList();
  }

  private static float[] read(HeardProbe burst) {
    return centred(burst.steady());
  }

  private static float[] centred(float[] chips) {
    return Signals.scaled(chips, 1, -Signals.mean(chips));
  }

  private static Fir response(HeardProbe burst) {
    return new FirRegression(
            burst.probe().chips(), List.of(burst.probe().body()), FIRST_LAG, LAST_LAG)
        .against(read(burst))
        .all();
  }

  private Fir response(List<HeardProbe> some) {
    return regression.against(steady(some)).all();
  }

  private static float[] steady(List<HeardProbe> some) {
    return join(some, Sounding::read);
  }

  /**
   * Fits the channel at the phase that gathers the most energy.
   *
   * @param tapCount how many taps to fit, or 0 to choose that from the data
   */
  public Calibration calibration(int tapCount) {
    return fit(bursts, tapCount, true).fromOnset();
  }

  /**
   * Fits a curve, taps and white noise at the delay at which they are most like {@code expected}. A
   * smooth response gathers nearly the same energy at many phases, and then the most alike of those
   * is taken too.
   */
  public Calibration alignedTo(Fir expected) {
    Fir found = response(bursts);
    Fir upright = found.times(Math.signum(found.passbandGain()));
    int shift = upright.alignedTo(expected).precursors() - upright.precursors();
    List<HeardProbe> shifted = later(bursts, shift);
    double delay =
        shifted.stream()
            .mapToDouble(b -> (b.lockedTo(expected).centre() - b.centre()) / b.timing().step())
            .average()
            .orElseThrow();
    List<HeardProbe> locked = later(shifted, delay);
    boolean cheap = response(locked).energy() > NEARLY_ALL_ENERGY * found.energy();
    return fit(cheap ? locked : shifted, 0, false);
  }

  private Calibration fit(List<HeardProbe> timed, int tapCount, boolean mayLearn) {
    double coupling = coupling(timed);
    Fir rough = restoredResponse(timed, coupling);
    // The response and what disturbs it are fitted in turn. The first round sees the short response
    // only.
    float[] drive = Signals.scaled(sent, source.amplitude, 0);
    float[] roughlyCleaned =
        join(timed, burst -> cleaned(burst, coupling, burst.probe().through(rough)));
    ChannelFit first =
        new ChannelFit(
            new AlignedPair(drive, roughlyCleaned, bodies, MAX_PRECURSORS, MAX_LAG),
            0,
            source.mayBend);
    Fir better = first.response().times(source.amplitude);
    LedCurve curve = first.curve().normalised();
    float[] received =
        join(timed, burst -> cleaned(burst, coupling, burst.probe().through(better, curve)));
    float[] fine = mayLearn && source.mayBend ? fine(timed, received) : new float[0];
    ChannelFit fit =
        new ChannelFit(
            new AlignedPair(drive, received, bodies, MAX_PRECURSORS, MAX_LAG, fine),
            tapCount,
            source.mayBend);
    Clocking clocking = source.clocking;
    Fit.Acquired acquired =
        new Fit.Acquired(
            timed.stream()
                .mapToDouble(burst -> burst.timing().clockOffsetPpm(clocking.samplesPerChip()))
                .average()
                .orElseThrow(),
            timed.stream()
                    .mapToDouble(burst -> burst.timing().start() / burst.timing().step())
                    .average()
                    .orElseThrow()
                + fit.response().firstLag(),
            coupling);
    return fit.toCalibration(source.name, clocking.symbolRateHz(), 0.5, acquired, warnings);
  }

  /** The probes with several samples a chip, cleaned as their chips have been. */
  private float[] fine(List<HeardProbe> timed, float[] cleaned) {
    int each = ModelLadder.samplesPerChip(source.clocking.samplesPerChip());
    int length = cleaned.length / timed.size();
    FloatBuffer joined = FloatBuffer.allocate(cleaned.length * each);
    for (int i = 0; i < timed.size(); i++) {
      HeardProbe burst = timed.get(i);
      float[] chips = Arrays.copyOfRange(cleaned, i * length, (i + 1) * length);
      joined.put(
          burst
              .synchroniser()
              .readFine(
                  burst.timing(),
                  each,
                  burst.synchroniser().slowCorrection(burst.timing(), chips)));
    }
    return joined.array();
  }

  /** Over a few periods, flicker and the droop of AC coupling look alike, so they take turns. */
  private double coupling(List<HeardProbe> timed) {
    double coupling =
        Math.max(0, AcCoupling.estimate(sent, steady(timed), bodies, FIRST_LAG, LAST_LAG));
    for (int round = 0; round < COUPLING_ROUNDS; round++) {
      double sofar = coupling;
      Fir response = restoredResponse(timed, sofar);
      float[] chips =
          join(
              timed,
              burst -> centred(withoutFlicker(burst, sofar, burst.probe().through(response))));
      coupling = Math.max(0, sofar + AcCoupling.estimate(sent, chips, bodies, FIRST_LAG, LAST_LAG));
      if (coupling == sofar) {
        break;
      }
    }
    return coupling;
  }

  private Fir restoredResponse(List<HeardProbe> timed, double coupling) {
    return regression
        .against(join(timed, burst -> centred(AcCoupling.restore(burst.steady(), coupling))))
        .all();
  }

  private float[] withoutFlicker(HeardProbe burst, double coupling, float[] expected) {
    float[] raw =
        AcCoupling.restore(
            burst.synchroniser().capture().read(burst.timing(), expected.length), coupling);
    return Flicker.fit(Signals.plus(raw, -1, expected), source.clocking.symbolRateHz())
        .map(flicker -> flicker.removeFrom(raw))
        .orElse(raw);
  }

  /** A probe's chips without AC coupling, flicker or drift, at the mean reading of all probes. */
  private float[] cleaned(HeardProbe burst, double coupling, float[] expected) {
    float[] chips = withoutFlicker(burst, coupling, expected);
    float[] residual = Signals.plus(chips, -1, expected);
    List<Span> spans =
        burst
            .probe()
            .body()
            .split(Math.max(LEAST_OFFSET_SPANS, expected.length / OFFSET_SPAN_CHIPS));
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

  /** The eye after the matched filter, scaled so that the LED held off is 0 and held on is 1. */
  public Eye eye() {
    return eyes().plain();
  }

  /** The eye behind an MMSE equaliser, for a calibration that this sounding gave. */
  public Eye equalisedEye(Calibration calibration) {
    return eyes().equalised(calibration.channel());
  }

  private Eyes eyes() {
    return new Eyes(bursts.get(0), response(bursts), idleReading);
  }
}
