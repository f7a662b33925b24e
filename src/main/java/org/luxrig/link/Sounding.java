package org.luxrig.link;

import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.luxrig.NoSignalException;
import org.luxrig.calibration.AlignedPair;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.ChannelFit;
import org.luxrig.calibration.Fit;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.fit.ModelSelection;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.rig.Clocking;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.SamplingPhase;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** Channel sounding: the received calibration probes, and the fit of a channel to them. */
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
   * @param fitCurve whether to fit the LED's curve
   */
  record Source(String name, Clocking clocking, double amplitude, boolean fitCurve) {}

  private final Source source;
  private final List<LocatedProbe> bursts;
  private final List<String> warnings;
  private final List<LinkEvent> events;
  private final float[] sent;
  private final List<Span> bodies = new ArrayList<>();
  private final FirRegression regression;
  private final double idleReading;

  /** Locks probes of one length to one phase. */
  Sounding(Source source, ReceivedProbes received) {
    List<LocatedProbe> found = received.located();
    this.source = source;
    warnings = received.warnings();
    events = received.events();
    sent = Vectors.join(found, burst -> burst.probe().chips());
    for (LocatedProbe burst : found) {
      int first = bodies.size() * burst.probe().chips().length;
      bodies.add(new Span(first + burst.probe().body().from(), first + burst.probe().body().to()));
    }
    regression = new FirRegression(sent, bodies, FIRST_LAG, LAST_LAG);
    // The probes may have locked to different peaks, so the first one's response decides for all.
    Fir first = response(found.get(0));
    List<LocatedProbe> locked =
        settled(
            found.stream()
                .map(
                    burst -> burst.later(response(burst).alignedTo(first).precursors() + FIRST_LAG))
                .toList());
    double phase =
        SamplingPhase.best(
            found.get(0).synchroniser().steady(), delay -> response(later(locked, delay)));
    bursts = later(locked, phase);
    idleReading = mean(bursts, burst -> Signals.mean(burst.steady()));
  }

  /**
   * Plays the probes.
   *
   * @throws NoSignalException if none of them arrives
   */
  public static Sounding of(Station station, Job job) {
    return of(station, true, job);
  }

  /** The same, but the LED is assumed to be linear unless {@code fitCurve} is set. */
  public static Sounding of(Station station, boolean fitCurve, Job job) {
    return new Sounding(
        new Source(station.name(), station.rig().clocking(), station.amplitude(), fitCurve),
        ReceivedProbes.over(station, job));
  }

  /**
   * A wrong clock smears the response and a smeared response hides the clock, so both are refitted.
   */
  private List<LocatedProbe> settled(List<LocatedProbe> rough) {
    List<LocatedProbe> timed = rough;
    double moved = 1;
    for (int round = 0; round < MOST_ROUNDS && moved > SETTLED_CHIPS; round++) {
      Fir response = response(timed);
      List<LocatedProbe> before = timed;
      List<LocatedProbe> after = before.stream().map(burst -> burst.lockedTo(response)).toList();
      IntToDoubleFunction change =
          i -> Math.abs(after.get(i).timing().step() / before.get(i).timing().step() - 1);
      double largest = IntStream.range(0, after.size()).mapToDouble(change).max().orElseThrow();
      moved = largest * rough.get(0).probe().chips().length;
      timed = after;
    }
    return timed;
  }

  private static double mean(List<LocatedProbe> bursts, ToDoubleFunction<LocatedProbe> value) {
    return bursts.stream().mapToDouble(value).average().orElseThrow();
  }

  private static List<LocatedProbe> later(List<LocatedProbe> bursts, double chips) {
    return bursts.stream().map(burst -> burst.later(chips)).toList();
  }

  private static float[] read(LocatedProbe burst) {
    return centred(burst.steady());
  }

  private static float[] centred(float[] chips) {
    return Signals.scaled(chips, 1, -Signals.mean(chips));
  }

  private static Fir response(LocatedProbe burst) {
    return new FirRegression(
            burst.probe().chips(), List.of(burst.probe().body()), FIRST_LAG, LAST_LAG)
        .against(read(burst))
        .all();
  }

  private Fir response(List<LocatedProbe> some) {
    return regression.against(steady(some)).all();
  }

  private static float[] steady(List<LocatedProbe> some) {
    return Vectors.join(some, Sounding::read);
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
    List<LocatedProbe> shifted = later(bursts, shift);
    double delay =
        mean(shifted, b -> (b.lockedTo(expected).centre() - b.centre()) / b.timing().step());
    List<LocatedProbe> locked = later(shifted, delay);
    boolean keepsEnergy = response(locked).energy() > NEARLY_ALL_ENERGY * found.energy();
    return fit(keepsEnergy ? locked : shifted, 0, false);
  }

  private Calibration fit(List<LocatedProbe> timed, int tapCount, boolean mayLearn) {
    double coupling = coupling(timed);
    Fir rough = restoredResponse(timed, coupling);
    // The response and what disturbs it are fitted in turn. The first round sees the short response
    // only.
    float[] drive = Signals.scaled(sent, source.amplitude, 0);
    float[] roughlyCleaned =
        Vectors.join(timed, burst -> cleaned(burst, coupling, burst.probe().through(rough)));
    ChannelFit first =
        new ChannelFit(
            new AlignedPair(drive, roughlyCleaned, bodies, MAX_PRECURSORS, MAX_LAG),
            0,
            source.fitCurve);
    Fir better = first.response().times(source.amplitude);
    LedCurve curve = first.curve().normalised();
    float[] received =
        Vectors.join(
            timed, burst -> cleaned(burst, coupling, burst.probe().through(better, curve)));
    float[] fine = mayLearn && source.fitCurve ? fine(timed, received) : new float[0];
    ChannelFit fit =
        new ChannelFit(
            new AlignedPair(drive, received, bodies, MAX_PRECURSORS, MAX_LAG, fine),
            tapCount,
            source.fitCurve);
    Clocking clocking = source.clocking;
    double ppm = mean(timed, burst -> burst.timing().clockOffsetPpm(clocking.samplesPerChip()));
    double delay = mean(timed, burst -> burst.timing().start() / burst.timing().step());
    Fit.Acquired acquired = new Fit.Acquired(ppm, delay + fit.response().firstLag(), coupling);
    Calibration calibration =
        fit.toCalibration(source.name, clocking.symbolRateHz(), 0.5, acquired, warnings);
    return mayLearn && timed.get(0).synchroniser().capture().averages()
        ? calibration.with(ownResponse(timed, received, fit.curve().apply(drive), fit.response()))
        : calibration;
  }

  /** Fits the taps again at several phases, and a little beyond their own lags. */
  private Fit.Gains ownResponse(
      List<LocatedProbe> timed, float[] cleaned, float[] light, Fir taps) {
    FirRegression wider =
        new FirRegression(
            light, bodies, taps.firstLag() - 2, taps.lastLag() + 1 + taps.memory() / 2);
    int length = cleaned.length / timed.size();
    float[] correction =
        Vectors.join(
            IntStream.range(0, timed.size()).boxed().toList(),
            i ->
                timed
                    .get(i)
                    .synchroniser()
                    .slowCorrection(
                        timed.get(i).timing(),
                        Arrays.copyOfRange(cleaned, i * length, (i + 1) * length)));
    IntFunction<Fir> atPhase =
        phase -> {
          List<LocatedProbe> moved = later(timed, (double) phase / OwnResponse.PHASES);
          float[] chips =
              Vectors.join(
                  moved, burst -> burst.synchroniser().capture().read(burst.timing(), length));
          return wider.against(Signals.plus(chips, 1, correction)).all();
        };
    return OwnResponse.of(IntStream.range(0, OwnResponse.PHASES).mapToObj(atPhase).toList());
  }

  /** The probes with several samples a chip, cleaned as their chips have been. */
  private float[] fine(List<LocatedProbe> timed, float[] cleaned) {
    int perChip = ModelSelection.samplesPerChip(source.clocking.samplesPerChip());
    int length = cleaned.length / timed.size();
    FloatBuffer joined = FloatBuffer.allocate(cleaned.length * perChip);
    for (int i = 0; i < timed.size(); i++) {
      LocatedProbe burst = timed.get(i);
      float[] chips = Arrays.copyOfRange(cleaned, i * length, (i + 1) * length);
      float[] correction = burst.synchroniser().slowCorrection(burst.timing(), chips);
      joined.put(burst.synchroniser().readFine(burst.timing(), perChip, correction));
    }
    return joined.array();
  }

  /** Fits AC coupling and flicker alternately, since over a few periods they look alike. */
  private double coupling(List<LocatedProbe> timed) {
    double coupling =
        Math.max(0, AcCoupling.estimate(sent, steady(timed), bodies, FIRST_LAG, LAST_LAG));
    for (int round = 0; round < COUPLING_ROUNDS; round++) {
      double soFar = coupling;
      Fir response = restoredResponse(timed, soFar);
      float[] chips =
          Vectors.join(
              timed,
              burst -> centred(withoutFlicker(burst, soFar, burst.probe().through(response))));
      coupling = Math.max(0, soFar + AcCoupling.estimate(sent, chips, bodies, FIRST_LAG, LAST_LAG));
      if (coupling == soFar) {
        break;
      }
    }
    return coupling;
  }

  private Fir restoredResponse(List<LocatedProbe> timed, double coupling) {
    return regression
        .against(
            Vectors.join(timed, burst -> centred(AcCoupling.restore(burst.steady(), coupling))))
        .all();
  }

  private float[] withoutFlicker(LocatedProbe burst, double coupling, float[] expected) {
    float[] raw =
        AcCoupling.restore(
            burst.synchroniser().capture().read(burst.timing(), expected.length), coupling);
    return Flicker.fit(Signals.plus(raw, -1, expected), source.clocking.symbolRateHz())
        .map(flicker -> flicker.removeFrom(raw))
        .orElse(raw);
  }

  /** A probe's chips without AC coupling, flicker or drift, at the mean reading of all probes. */
  private float[] cleaned(LocatedProbe burst, double coupling, float[] expected) {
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
        Signals.plus(chips, -1, PilotTracking.follow(spans, offsets, variances, chips.length));
    return Signals.scaled(level, 1, idleReading);
  }

  /** What happened to the link while the probes were played. */
  public List<LinkEvent> events() {
    return events;
  }

  /** The eye after the matched filter, scaled so that the LED held off is 0 and held on is 1. */
  public Eye eye() {
    return eyes().plain();
  }

  /** The eye behind an MMSE equaliser, for a calibration that this sounding gave. */
  public Eye equalisedEye(Calibration calibration) {
    return eyes().equalised(calibration.channel());
  }

  private EyeDiagrams eyes() {
    return new EyeDiagrams(bursts.get(0), response(bursts), idleReading);
  }
}
