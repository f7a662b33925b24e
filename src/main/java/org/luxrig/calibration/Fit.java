package org.luxrig.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.jtransforms.fft.DoubleFFT_1D;
import org.luxrig.signal.Fir;

/**
 * What a calibration measured besides its taps, for {@code rx = offset + taps * curve(tx) + noise}.
 *
 * @param txLow the lowest value that was sent
 * @param txHigh the highest
 * @param nmseDb the whole model's residual over signal variance, on samples left out of the fit
 * @param linearNmseDb the same for taps alone; NaN if it is not known
 * @param findings what the link does that taps and white noise do not, in words
 * @param gains the link's own frequency response, if the probes gave it
 */
public record Fit(
    double offset,
    double txLow,
    double txHigh,
    Noise noise,
    double nmseDb,
    Acquired acquired,
    List<String> warnings,
    double linearNmseDb,
    List<String> findings,
    @Nullable Gains gains) {
  /** A fit with no frequency response of its own. */
  public Fit(
      double offset,
      double txLow,
      double txHigh,
      Noise noise,
      double nmseDb,
      Acquired acquired,
      List<String> warnings,
      double linearNmseDb,
      List<String> findings) {
    this(offset, txLow, txHigh, noise, nmseDb, acquired, warnings, linearNmseDb, findings, null);
  }

  /**
   * A frequency response.
   *
   * @param step between its values, in cycles a tap; the first is at 0
   * @param decibels against the gain in the passband
   */
  public record Gains(double step, double[] decibels) {
    private static final double HALF_POWER_DB = 3.0103;

    /** From the squared gains. The passband is the highest gain before the first fall to half. */
    public static Gains ofPower(double step, double[] power) {
      double mean = StatUtils.mean(power);
      double peak = 0;
      for (int i = 0; i < power.length && !(power[i] < peak / 2 && peak > mean / 2); i++) {
        // A response that never falls is judged against its lowest frequencies, and not its noise.
        peak = i < power.length / 4 || peak < mean / 2 ? Math.max(peak, power[i]) : peak;
      }
      double passband = peak;
      return new Gains(
          step,
          Arrays.stream(power)
              .map(value -> Math.rint(1e4 * Math.log10(value / passband + 1e-12)) / 1e3)
              .toArray());
    }

    /** That of some taps, up to half their rate. */
    static Gains of(Fir taps) {
      int size = Math.max(512, 8 * Integer.highestOneBit(taps.taps().length));
      double[] spectrum = Arrays.copyOf(taps.taps(), 2 * size);
      new DoubleFFT_1D(size).realForwardFull(spectrum);
      return ofPower(
          1.0 / size,
          IntStream.rangeClosed(0, size / 2)
              .mapToDouble(i -> Math.pow(spectrum[2 * i], 2) + Math.pow(spectrum[2 * i + 1], 2))
              .toArray());
    }

    /** The gain in dB at a frequency within the response. */
    public double at(double frequency) {
      int below = Math.min(decibels.length - 2, (int) (frequency / step));
      return decibels[below] + (frequency / step - below) * (decibels[below + 1] - decibels[below]);
    }

    /** The first frequency beyond the passband at which the power has halved, if there is one. */
    public OptionalDouble halfPowerFrequency() {
      boolean passed = false;
      for (int i = 0; i < decibels.length; i++) {
        if (passed && decibels[i] < -HALF_POWER_DB) {
          return OptionalDouble.of(
              step * (i - (decibels[i] + HALF_POWER_DB) / (decibels[i] - decibels[i - 1])));
        }
        passed |= decibels[i] >= 0;
      }
      return OptionalDouble.empty();
    }
  }

  Fit with(Gains measured) {
    return new Fit(
        offset, txLow, txHigh, noise, nmseDb, acquired, warnings, linearNmseDb, findings, measured);
  }

  /** A fit with no findings. */
  public Fit(
      double offset,
      double txLow,
      double txHigh,
      Noise noise,
      double nmseDb,
      Acquired acquired,
      List<String> warnings) {
    this(offset, txLow, txHigh, noise, nmseDb, acquired, warnings, Double.NaN, List.of());
  }

  Fit with(double otherOffset, Acquired otherAcquired, List<String> otherWarnings) {
    return new Fit(
        otherOffset,
        txLow,
        txHigh,
        noise,
        nmseDb,
        otherAcquired,
        otherWarnings,
        linearNmseDb,
        findings,
        gains);
  }

  /**
   * The delay, clock offset and AC coupling that were removed to align the recording.
   *
   * @param delayTaps how late the first tap comes, counted from the start of the recording
   * @param couplingPerTap the AC coupling's corner in radians a tap, or 0
   */
  public record Acquired(double clockOffsetPpm, double delayTaps, double couplingPerTap) {
    /** For samples that came aligned. */
    public static final Acquired ALIGNED = new Acquired(0, 0, 0);
  }
}
