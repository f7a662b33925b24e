package org.luxrig.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.signal.Sampler;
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

  /** A fit that explains less of the held-out variance than this is chance. */
  private static final double NO_MATCH_DB = -0.1;

  /**
   * Fits {@code rx = offset + taps * tx + noise}, with taps at the rate of {@code tx}.
   *
   * @param tapCount how many taps to fit, or 0 to choose that from the data
   */
  public Calibration calibrate(int tapCount) {
    check(txName, tx, "nothing was sent to fit a channel to; give the waveform that was played");
    check(rxName, rx, "no light was recorded; check the wiring and the channel, and record again");
    float[] sent = tx.samples(0);
    // Single precision is ample for the signal, but not for a large offset beneath it.
    double rxMean = StatUtils.mean(rx.values());
    float[] received = rx.samples(rxMean);
    Sampler capture = new Sampler(received, nominalStep());
    PairAlignment alignment = new PairAlignment(sent, capture, period());
    Timing timing = alignment.find().orElseThrow(this::mismatch);
    ChannelFit fit = new ChannelFit(alignment.read(timing), tapCount);
    if (!(fit.nmseDb() < NO_MATCH_DB)) {
      throw mismatch();
    }
    List<String> warnings = new ArrayList<>();
    if (fit.nmseDb() > ChannelFit.NOISELESS_DB) {
      Saturation.inRecording(received).ifPresent(warnings::add);
    }
    if (alignment.interpolatesCoarsely(timing)) {
      warnings.add(
          "the recordings are on different clocks, so rx was interpolated, and the error of that"
              + " counts as noise; record at least 2 samples for each one of tx");
    }
    double low = StatUtils.min(tx.values());
    double range = StatUtils.max(tx.values()) - low;
    return fit.toCalibration(
            txName + " to " + rxName,
            tx.sampleRateHz() == null ? rx.sampleRateHz() : tx.sampleRateHz(),
            Arrays.stream(tx.values())
                .map(x -> Math.pow((x - low) / range, 2))
                .average()
                .orElseThrow(),
            new Fit.Acquired(
                timing.clockOffsetPpm(capture.nominalStep()),
                timing.start() / timing.step() + fit.response().firstLag(),
                0),
            warnings)
        .fromOnset()
        .raisedBy(rxMean);
  }

  private static void check(String name, Series series, String ifConstant) {
    double[] values = series.values();
    if (StatUtils.min(values) == StatUtils.max(values)) {
      String value = values[0] == 0 ? "zero" : "the constant " + Quantities.digits(values[0], 6);
      throw new InputException(name + ": every sample is " + value + ", so " + ifConstant);
    }
    if (values.length < LEAST_SAMPLES) {
      throw new InputException(
          "%s: %s samples are too few to fit a channel to; record at least %s"
              .formatted(name, values.length, LEAST_SAMPLES));
    }
  }

  /** After how many samples tx repeats, if that is soon enough to limit a fit. */
  private int period() {
    double[] x = tx.values();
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

  private double nominalStep() {
    Double txRate = tx.sampleRateHz();
    Double rxRate = rx.sampleRateHz();
    double step = txRate == null || rxRate == null ? 1 : rxRate / txRate;
    if (step < 0.05 || rx.values().length / step < LEAST_SAMPLES) {
      throw new InputException(
          "%s: at %s samples for each one of %s, it is too short or too slow to fit; check --tx-rate and --rx-rate"
              .formatted(rxName, Quantities.digits(step, 3), txName));
    }
    return step;
  }

  private InputException mismatch() {
    return new InputException(
        ("%s does not match %s: at no delay does one correlate with the other. Check that they"
                + " come from the same recording and are the right series, and give --tx-rate and"
                + " --rx-rate if their rates differ")
            .formatted(rxName, txName));
  }
}
