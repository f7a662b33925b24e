package org.luxrig.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.rng.sampling.ArraySampler;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.internal.fit.ModelSelection;
import org.luxrig.internal.gaps.SampleGaps;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * A recording of what was sent, and one of what arrived: at any delay, in either polarity, at any
 * ratio of rates and on clocks up to 5,000 ppm apart.
 *
 * @param txName what to call the first in messages
 */
public record RecordedPair(String txName, Series tx, String rxName, Series rx) {
  private static final int LEAST_SAMPLES = 256;
  private static final int SHORTEST_PERIOD = 15;
  private static final int LONGEST_PERIOD = 512;

  /** A tx of up to this many samples may be one period of a looped pattern. */
  private static final int LONGEST_LOOP = 8192;

  /** Then rx must last this many periods, and this many samples of tx. */
  private static final double LEAST_PERIODS = 1.5;

  private static final int LEAST_LOOPED = 160;

  /** It must also correlate this well with itself a period later. */
  private static final double REPEATS = 0.5;

  /** A fit that explains less of the held-out variance than this is chance. */
  private static final double NO_MATCH_DB = -0.1;

  /**
   * An aligned pair, with a calibration that was fitted to its first half only.
   *
   * @param sent tx, on a scale from 0 to 1
   * @param received rx, on the scale of the calibration's channel
   * @param unseen the samples that the calibration has not seen
   * @param fine rx at the rate of the calibration's learned model, or none if it has none
   */
  public record Halves(
      Calibration calibration, float[] sent, float[] received, Span unseen, float[] fine) {
    /** Halves for a calibration with no learned model. */
    public Halves(Calibration calibration, float[] sent, float[] received, Span unseen) {
      this(calibration, sent, received, unseen, new float[0]);
    }
  }

  /**
   * The recordings, lined up.
   *
   * @param rxMean what has been taken from rx
   */
  private record Aligned(
      AlignedPair pair,
      double rxMean,
      double ppm,
      double delay,
      List<String> warnings,
      float[] recorded) {}

  /**
   * Fits {@code rx = offset + taps * curve(tx) + noise}, with taps at the rate of {@code tx}.
   *
   * @param tapCount how many taps to fit, or 0 to choose that from the data
   */
  public Calibration calibrate(int tapCount) {
    return calibrate(tapCount, true);
  }

  /** The same, but the LED is assumed to be linear unless {@code fitCurve} is set. */
  public Calibration calibrate(int tapCount, boolean fitCurve) {
    checkVaries();
    int length = tx.values().length;
    if (isLooped()) {
      return repeated().fit(tapCount, fitCurve, Math.min(length, repeated().period()), true);
    }
    if (length < LEAST_SAMPLES && length == rx.values().length) {
      return CurveTable.of(txName + " to " + rxName, tx.values(), rx.values(), fitCurve)
          .orElseThrow(
              () ->
                  new InputException(
                      "%s: %s samples are too few to fit a channel to, and they are no table of a curve at %s drives or more; record at least %s"
                          .formatted(txName, length, CurveTable.LEAST_ROWS, LEAST_SAMPLES)));
    }
    checkLengths();
    return fit(tapCount, fitCurve, period(), false);
  }

  private Calibration fit(int tapCount, boolean fitCurve, int period, boolean isShortLoop) {
    Aligned aligned = align(period);
    AlignedPair pair = aligned.pair;
    if (period < ModelSelection.LEAST_CHIPS && isShortLoop) {
      // A richer model could learn a short pattern by heart, and held-out repeats would not tell.
      pair =
          new AlignedPair(pair.tx(), pair.rx(), pair.valid(), pair.maxPrecursors(), pair.maxLag());
    }
    return toCalibration(aligned, new ChannelFit(pair, tapCount, fitCurve)).fromOnset();
  }

  /** Whether tx is one period of a pattern that a generator looped: rx repeats after its length. */
  private boolean isLooped() {
    int length = tx.values().length;
    double period = length * step();
    double[] samples = rx.values();
    if (length < SHORTEST_PERIOD
        || length > LONGEST_LOOP
        || samples.length < Math.max(LEAST_PERIODS * period, LEAST_LOOPED * step())) {
      return false;
    }
    int reach = (int) Math.ceil(period * Acquisition.MAX_STRETCH);
    int count = (int) Math.min(period, samples.length - period - reach - 1);
    double[] first = Arrays.copyOf(samples, count);
    return count > 2
        && IntStream.rangeClosed((int) period - reach, (int) period + reach)
            .mapToDouble(
                lag ->
                    new PearsonsCorrelation()
                        .correlation(first, Arrays.copyOfRange(samples, lag, lag + count)))
            .anyMatch(correlation -> correlation > REPEATS);
  }

  /** The pair with tx repeated for longer than rx lasts. */
  private RecordedPair repeated() {
    double[] once = tx.values();
    double[] all =
        new double[once.length * (2 + (int) Math.ceil(rx.values().length / step() / once.length))];
    Arrays.setAll(all, n -> once[n % once.length]);
    return new RecordedPair(txName, new Series(tx.name(), all, tx.sampleRateHz()), rxName, rx);
  }

  /**
   * Fits the first half, and leaves the second to count errors in. A tail of that which does not
   * follow tx is left out, with a warning in the calibration.
   */
  public Halves halves(boolean fitCurve) {
    checkVaries();
    checkLengths();
    Aligned aligned = align(period());
    AlignedPair whole = aligned.pair;
    List<Span> halves = whole.valid().get(0).split(2);
    ChannelFit first = new ChannelFit(whole.within(halves.subList(0, 1)), 0, fitCurve);
    Span unseen = halves.get(1);
    List<String> warnings = new ArrayList<>(aligned.warnings);
    List<Span> unmatched = new ArrayList<>(first.unmatchedIn(unseen));
    Span last = unmatched.isEmpty() ? unseen : unmatched.get(unmatched.size() - 1);
    if (last.from() > unseen.from() && last.to() >= unseen.to()) {
      unmatched.remove(last);
      unseen = new Span(unseen.from(), last.from());
      warnings.add(
          UnmatchedStretches.describe(
                  UnmatchedStretches.UNMATCHED, List.of(last), whole.valid().get(0))
              + ", so that is left out of the count");
    }
    if (!unmatched.isEmpty()) {
      warnings.add(
          UnmatchedStretches.describe(UnmatchedStretches.UNMATCHED, unmatched, whole.valid().get(0))
              + ", and the errors there are counted");
    }
    Calibration calibration =
        toCalibration(
            new Aligned(
                whole, aligned.rxMean, aligned.ppm, aligned.delay, warnings, aligned.recorded),
            first);
    Fit fit = calibration.measured();
    Fir response = calibration.response();
    double range = fit.txHigh() - fit.txLow();
    double scale = Math.signum(response.passbandGain()) / (range * Math.sqrt(response.energy()));
    double dark = fit.offset() - aligned.rxMean + fit.txLow() * response.sum();
    return new Halves(
        calibration,
        Signals.scaled(whole.tx(), 1 / range, -fit.txLow() / range),
        Signals.scaled(whole.rx(), scale, -scale * dark),
        unseen,
        calibration.learned() == null
            ? new float[0]
            : Signals.scaled(whole.fine(), scale, -scale * dark));
  }

  private Aligned align(int period) {
    float[] sent = tx.samples(0);
    // Single precision is ample for the signal, but not for a large offset beneath it.
    double rxMean = StatUtils.mean(rx.values());
    float[] received = rx.samples(rxMean);
    if (isSweep()) {
      // Shuffled, the rows that are held out lie all along the curve.
      int[] rows =
          ArraySampler.shuffle(
              RandomStreams.of(0, "sweep", 0), IntStream.range(0, sent.length).toArray());
      float[][] table = {new float[rows.length], new float[rows.length]};
      for (int n = 0; n < rows.length; n++) {
        table[0][n] = sent[rows[n]];
        table[1][n] = received[rows[n]];
      }
      AlignedPair pair =
          new AlignedPair(table[0], table[1], List.of(new Span(0, rows.length)), 0, 0);
      return new Aligned(pair, rxMean, 0, 0, List.of(), received);
    }
    Sampler capture = new Sampler(received, step());
    PairAlignment alignment = new PairAlignment(sent, capture, period);
    Timing timing = alignment.find().orElseThrow(this::mismatch);
    List<String> warnings = new ArrayList<>();
    // A tx that repeats matches at many delays, so a step in the delay proves nothing.
    Optional<SampleGaps> gaps =
        period < Integer.MAX_VALUE ? Optional.empty() : alignment.gaps(timing, received);
    if (gaps.isPresent()) {
      warnings.add(describe(gaps.get()));
      alignment = new PairAlignment(sent, new Sampler(gaps.get().mend(received), step()), period);
      timing = alignment.find().orElseThrow(this::mismatch);
    }
    if (alignment.interpolatesCoarsely(timing)) {
      warnings.add(
          "the recordings are on different clocks, so rx was interpolated, and the error of"
              + " that counts as noise; record at least 2 samples for each one of tx");
    }
    double ppm = timing.clockOffsetPpm(capture.nominalStep());
    double delay = timing.start() / timing.step();
    return new Aligned(alignment.read(timing), rxMean, ppm, delay, warnings, received);
  }

  private static String describe(SampleGaps found) {
    return "the recorder dropped samples or repeated them: "
        + found.gaps().stream()
            .map(
                gap ->
                    "%d %s at sample %d of tx"
                        .formatted(
                            Math.abs(gap.samples()),
                            gap.samples() > 0 ? "missing" : "repeated",
                            gap.chips().from()))
            .collect(Collectors.joining(", "))
        + ". rx was put back in step; lower the sample rate, or give the recorder a larger buffer";
  }

  private Calibration toCalibration(Aligned aligned, ChannelFit fit) {
    if (!(fit.nmseDb() < NO_MATCH_DB)) {
      throw mismatch();
    }
    double low = StatUtils.min(tx.values());
    double range = StatUtils.max(tx.values()) - low;
    double meanSquare =
        Arrays.stream(tx.values()).map(x -> Math.pow((x - low) / range, 2)).average().orElseThrow();
    Double rateHz = tx.sampleRateHz() == null ? rx.sampleRateHz() : tx.sampleRateHz();
    Fit.Acquired acquired = new Fit.Acquired(aligned.ppm, 0, 0);
    Calibration calibration =
        fit.toCalibration(txName + " to " + rxName, rateHz, meanSquare, acquired, aligned.warnings)
            .checkedForClipping(aligned.recorded);
    return calibration.shifted(aligned.rxMean, aligned.delay + calibration.response().firstLag());
  }

  private void checkVaries() {
    checkVaries(
        txName, tx, "nothing was sent to fit a channel to; give the waveform that was played");
    checkVaries(
        rxName, rx, "no light was recorded; check the wiring and the channel, and record again");
  }

  private static void checkVaries(String name, Series series, String ifConstant) {
    double[] values = series.values();
    if (StatUtils.min(values) == StatUtils.max(values)) {
      String value = values[0] == 0 ? "zero" : "the constant " + Quantities.digits(values[0], 6);
      throw new InputException(name + ": every sample is " + value + ", so " + ifConstant);
    }
  }

  private void checkLengths() {
    if (tx.values().length < LEAST_SAMPLES) {
      throw new InputException(
          "%s: %s samples are too few to fit a channel to; record at least %s. If a generator looped them, record two periods, and give --tx-rate and --rx-rate"
              .formatted(txName, tx.values().length, LEAST_SAMPLES));
    }
    if (rx.values().length < LEAST_SAMPLES) {
      throw new InputException(
          "%s: %s samples are too few to fit a channel to; record at least %s"
              .formatted(rxName, rx.values().length, LEAST_SAMPLES));
    }
    if (!isSweep() && (step() < 0.05 || rx.values().length / step() < LEAST_SAMPLES)) {
      throw new InputException(
          "%s: at %s samples for each one of %s, it is too short or too slow to fit; check --tx-rate and --rx-rate"
              .formatted(rxName, Quantities.digits(step(), 3), txName));
    }
  }

  /** Whether the pair is a table of readings at drives that only rise, or only fall. */
  private boolean isSweep() {
    double[] x = tx.values();
    double direction = Math.signum(x[x.length - 1] - x[0]);
    return x.length == rx.values().length
        && direction != 0
        && IntStream.range(1, x.length).allMatch(n -> direction * (x[n] - x[n - 1]) >= 0)
        && Arrays.stream(x).distinct().skip(2).findAny().isPresent();
  }

  /** After how many samples tx repeats, if that is soon enough to limit a fit. */
  private int period() {
    double[] x = tx.values();
    if (isSweep()) {
      return Integer.MAX_VALUE;
    }
    double middle = StatUtils.min(x) + StatUtils.max(x);
    double tolerance = 1e-6 * (StatUtils.max(x) - StatUtils.min(x));
    for (int lag = 1; lag < Math.min(LONGEST_PERIOD, x.length / 2); lag++) {
      int shift = lag;
      boolean repeats =
          IntStream.range(lag, x.length).allMatch(n -> Math.abs(x[n] - x[n - shift]) < tolerance);
      boolean mirrors =
          IntStream.range(lag, x.length)
              .allMatch(n -> Math.abs(x[n] + x[n - shift] - middle) < tolerance);
      if (mirrors || (repeats && lag < SHORTEST_PERIOD)) {
        throw new InputException(
            "%s: repeats every %s samples, as a tone or a square wave does, so many channels would give the same rx; send random levels or a PRBS"
                .formatted(txName, mirrors ? 2 * lag : lag));
      }
      if (repeats) {
        return lag;
      }
    }
    return Integer.MAX_VALUE;
  }

  /** The samples of rx for each one of tx, by their stated rates. */
  private double step() {
    Double txRate = tx.sampleRateHz();
    Double rxRate = rx.sampleRateHz();
    return txRate == null || rxRate == null ? 1 : rxRate / txRate;
  }

  private InputException mismatch() {
    return new InputException(
        ("%s does not match %s: at no delay does one correlate with the other. Check that they"
                + " come from the same recording and are the right series, and give --tx-rate and"
                + " --rx-rate if their rates differ")
            .formatted(rxName, txName));
  }
}
