package org.luxrig.internal.response;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.luxrig.InputException;
import org.luxrig.channel.Echoes;
import org.luxrig.format.Quantities;
import org.luxrig.format.SampleFile;
import org.luxrig.signal.Fir;

/** Turns a Touchstone file or a Bode table into an impulse response at a symbol rate. */
public final class FrequencyResponse {
  private static final int STEPS_PER_CHIP = 32;
  private static final int CHIPS = 2 * Echoes.MAX_CHIPS;
  private static final int SIZE = STEPS_PER_CHIP * CHIPS;

  /** Of the symbol rate. Slower changes, such as AC coupling's, would outlast the longest taps. */
  private static final double SLOWEST = 1.0 / 1024;

  /** Of the symbol rate. Chips have little power above it. */
  private static final double FASTEST_PHASE = 4;

  /** Of the largest tap. Smaller taps before the first arrival are the measurement's noise. */
  private static final double FIRST_ARRIVAL = 0.02;

  /** Beyond this many chips, a weak tail is more likely the measurement's noise than the link's. */
  private static final int SHORT_CHIPS = 64;

  private FrequencyResponse() {}

  /** The echoes from the first arrival, scaled so that the peak of the response is 1. */
  public static Echoes echoes(SampleFile file, double symbolRateHz, Consumer<String> warnings) {
    double[] frequenciesHz = file.frequenciesHz();
    if (frequenciesHz == null) {
      throw new InputException(
          file.path()
              + ": is no frequency response; give a Touchstone file, or a table with columns such"
              + " as 'Frequency (Hz)' and 'Gain (dB)'");
    }
    Consumer<String> warn = message -> warnings.accept(file.path() + ": " + message);
    BodeCurve curve = ResponseColumns.read(file, frequenciesHz, warn).normalised();
    if (curve.logGains().length < 2 || Double.isNaN(curve.logGains()[0])) {
      throw new InputException(
          file.path() + ": has no gain above zero at two frequencies or more; check the export");
    }
    checkBand(file, curve, symbolRateHz, warn);
    double[] steps = impulseResponse(curve, symbolRateHz);
    double[] taps = new double[CHIPS];
    for (int i = 0; i < SIZE; i++) {
      taps[i / STEPS_PER_CHIP] += steps[i];
    }
    double peak = Arrays.stream(taps).map(Math::abs).max().orElseThrow();
    int first = 0;
    while (Math.abs(taps[first]) < FIRST_ARRIVAL * peak) {
      first++;
    }
    int end = Math.max(end(taps, 1e-4), Math.min(first + SHORT_CHIPS, end(taps, 1e-7)));
    if (end - first > Echoes.MAX_CHIPS) {
      end = first + Echoes.MAX_CHIPS;
      warn.accept(
          "at %s this response lasts more than %s chips, and is cut there; lower the symbol rate"
              .formatted(Quantities.show(symbolRateHz, "Bd"), Echoes.MAX_CHIPS));
    }
    return merged(
        Arrays.copyOfRange(steps, first * STEPS_PER_CHIP, end * STEPS_PER_CHIP), symbolRateHz);
  }

  private static void checkBand(
      SampleFile file, BodeCurve curve, double symbolRateHz, Consumer<String> warn) {
    String band =
        "is measured from %s to %s, and %s needs %s to %s"
            .formatted(
                Quantities.show(curve.lowestHz(), "Hz"),
                Quantities.show(curve.highestHz(), "Hz"),
                Quantities.show(symbolRateHz, "Bd"),
                Quantities.show(symbolRateHz / 20, "Hz"),
                Quantities.show(symbolRateHz / 2, "Hz"));
    if (curve.highestHz() < symbolRateHz / 10 || curve.lowestHz() > symbolRateHz / 4) {
      String otherRate =
          curve.lowestHz() <= curve.highestHz() / 2
              ? ", or give a symbol rate such as " + Quantities.show(2 * curve.highestHz(), "Bd")
              : "";
      throw new InputException(
          "%s: %s; check the unit of the frequencies, or measure a wider band%s"
              .formatted(file.path(), band, otherRate));
    }
    if (curve.highestHz() < symbolRateHz / 2) {
      warn.accept(
          band + ", so its roll-off is extrapolated; measure higher, or lower the symbol rate");
    }
    if (curve.lowestHz() > symbolRateHz / 20) {
      warn.accept(
          band
              + ", so it is taken as level below that band; measure lower, or raise the symbol"
              + " rate");
    }
  }

  /** The response in steps, with time zero a quarter of the way along to leave room before it. */
  private static double[] impulseResponse(BodeCurve curve, double symbolRateHz) {
    double binHz = symbolRateHz / CHIPS;
    DoubleUnaryOperator logGain = curve.logGain();
    double[] logGains = new double[SIZE];
    for (int bin = 0; bin <= SIZE / 2; bin++) {
      logGains[bin] = logGain.applyAsDouble(Math.max(bin * binHz, SLOWEST * symbolRateHz));
      logGains[(SIZE - bin) % SIZE] = logGains[bin];
    }
    double[] minimum = minimumPhase(logGains);
    DoubleUnaryOperator excess =
        ExcessPhase.of(
            curve,
            hertz -> {
              int bin = (int) (hertz / binHz);
              return minimum[bin] + (hertz / binHz - bin) * (minimum[bin + 1] - minimum[bin]);
            },
            SLOWEST * symbolRateHz,
            FASTEST_PHASE * symbolRateHz);
    double[][] parts = new double[2][SIZE];
    for (int bin = 0; bin <= SIZE / 2; bin++) {
      double phase = minimum[bin] + excess.applyAsDouble(bin * binHz) - Math.PI / 2 * (bin % 4);
      // The real part of a one-sided spectrum's transform needs no negative frequencies.
      double gain = (bin % (SIZE / 2) == 0 ? 1 : 2) * Math.exp(logGains[bin]);
      parts[0][bin] = gain * Math.cos(phase);
      parts[1][bin] = gain * Math.sin(phase);
    }
    transform(parts, TransformType.INVERSE);
    return parts[0];
  }

  /** The phase of the causal cepstrum with these gains. */
  private static double[] minimumPhase(double[] logGains) {
    double[][] parts = {logGains.clone(), new double[SIZE]};
    transform(parts, TransformType.INVERSE);
    for (int n = 1; n < SIZE / 2; n++) {
      parts[0][n] *= 2;
      parts[0][SIZE - n] = 0;
    }
    transform(parts, TransformType.FORWARD);
    return parts[1];
  }

  private static void transform(double[][] parts, TransformType direction) {
    FastFourierTransformer.transformInPlace(parts, DftNormalization.STANDARD, direction);
  }

  /** The tap from which on no more than a part of the energy remains. */
  private static int end(double[] taps, double part) {
    double allowed = part * Fir.causal(taps).energy();
    int end = taps.length;
    while (allowed >= taps[end - 1] * taps[end - 1]) {
      end--;
      allowed -= taps[end] * taps[end];
    }
    return end;
  }

  /**
   * Sums the steps into echoes that are coarser in the tail, since a rig's work grows with each.
   */
  private static Echoes merged(double[] steps, double symbolRateHz) {
    DoubleStream.Builder delays = DoubleStream.builder();
    DoubleStream.Builder gains = DoubleStream.builder();
    for (int from = 0; from < steps.length; ) {
      int chip = from / STEPS_PER_CHIP;
      int width = chip < 4 ? 2 : chip < SHORT_CHIPS ? STEPS_PER_CHIP / 4 : STEPS_PER_CHIP;
      delays.add((from + (width - 1) / 2.0) / (STEPS_PER_CHIP * symbolRateHz));
      gains.add(Arrays.stream(steps, from, from + width).sum());
      from += width;
    }
    return new Echoes(delays.build().toArray(), gains.build().toArray());
  }
}
