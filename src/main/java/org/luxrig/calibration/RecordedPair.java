package org.luxrig.calibration;

import java.util.Arrays;
import java.util.List;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Timing;

/**
 * A recording of what was sent, and one of what arrived: at any delay, in either polarity, at any
 * ratio of rates and on clocks up to 5,000 ppm apart.
 *
 * @param txName what to call the first in messages
 */
public record RecordedPair(String txName, Series tx, String rxName, Series rx) {
  private static final int LEAST_SAMPLES = 256;

  /** A fit that explains less of the held-out variance than this is chance. */
  private static final double NO_MATCH_DB = -0.1;

  /**
   * Fits {@code rx = offset + taps * tx + noise}, with taps at the rate of {@code tx}.
   *
   * @param tapCount how many taps to fit, or 0 to choose that from the data
   */
  public Calibration calibrate(int tapCount) {
    float[] sent =
        checked(
            txName, tx, "nothing was sent to fit a channel to; give the waveform that was played");
    float[] received =
        checked(
            rxName,
            rx,
            "no light was recorded; check the wiring and the channel, and record again");
    Sampler capture = new Sampler(received, nominalStep());
    PairAlignment alignment = new PairAlignment(sent, capture);
    Timing timing = alignment.find().orElseThrow(this::mismatch);
    ChannelFit fit = new ChannelFit(alignment.read(timing), tapCount);
    if (!(fit.nmseDb() < NO_MATCH_DB)) {
      throw mismatch();
    }
    double low = Signals.min(sent);
    double range = Signals.max(sent) - low;
    double meanSquare =
        Arrays.stream(tx.values()).map(x -> Math.pow((x - low) / range, 2)).average().orElseThrow();
    Calibration fitted =
        fit.toCalibration(
            txName + " to " + rxName,
            tx.sampleRateHz() == null ? rx.sampleRateHz() : tx.sampleRateHz(),
            meanSquare,
            new Fit.Acquired(
                timing.clockOffsetPpm(capture.nominalStep()),
                timing.start() / timing.step() + fit.response().firstLag(),
                0),
            fit.nmseDb() > ChannelFit.NOISELESS_DB
                ? Saturation.inRecording(received).stream().toList()
                : List.of());
    return new Calibration(
        fitted.origin(), fitted.response().fromOnset(), fitted.tapRateHz(), fitted.fit());
  }

  private static float[] checked(String name, Series series, String ifConstant) {
    float[] samples = series.samples();
    if (Signals.min(samples) == Signals.max(samples)) {
      String value = samples[0] == 0 ? "zero" : "the constant " + Quantities.digits(samples[0], 6);
      throw new InputException(name + ": every sample is " + value + ", so " + ifConstant);
    }
    if (samples.length < LEAST_SAMPLES) {
      throw new InputException(
          "%s: %d samples are too few to fit a channel to; record at least %d"
              .formatted(name, samples.length, LEAST_SAMPLES));
    }
    return samples;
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
