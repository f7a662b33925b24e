package org.luxrig.internal.track;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.internal.signal.Whitening;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Tests whether a burst's pilots still fit the calibrated response. On a still link they do, and
 * the burst is decoded without tracking.
 *
 * @param shapeChanged whether the response differs from the calibrated one by more than a gain
 * @param gainChanged whether the gain varies within the burst
 */
public record PilotCheck(boolean shapeChanged, boolean gainChanged) {
  /** The lags at which a change is looked for, counted from the response's peak. */
  private static final Span LAGS = new Span(-4, 12);

  /** Chi-square with a degree of freedom for each lag exceeds this once in ten million tries. */
  private static final double SIGNIFICANT = 64;

  /** A change that adds less than this part to the noise costs few errors. */
  private static final double LEAST_PART_OF_NOISE = 0.04;

  /** Nor is one followed that is less than this part of the signal's power. */
  private static final double LEAST_PART_OF_SIGNAL = 3e-4;

  private static final double LEAST_GAIN_CHANGE = 0.1;
  private static final double GAIN_DEVIATIONS = 5;

  /** Noise is coloured if whitening lowers its power by this factor. */
  private static final double COLOURED = 1.5;

  /** On a still link, the logarithm of the misfit is within this of 0, apart from chance. */
  private static final double USUAL_MISFIT = 0.15;

  private static final double MISFIT_DEVIATIONS = 3;

  /**
   * Checks the pilots of a burst.
   *
   * @param chips the samples, at any gain
   * @param expected what the calibration gives for the pilots
   * @param light what the LED sends
   * @param misfit what the pilots leave unexplained, as a multiple of the model's noise
   * @param learned whether that is a learned model
   */
  public static PilotCheck of(
      float[] chips,
      float[] expected,
      float[] light,
      List<Span> pilots,
      int peakLag,
      double misfit,
      boolean learned) {
    double[] gains = new double[pilots.size()];
    double[] swings = new double[gains.length];
    int length = pilots.stream().mapToInt(Span::length).sum();
    float[] residual = new float[length];
    List<Span> places = new ArrayList<>();
    for (int i = 0, at = 0; i < gains.length; i++) {
      Span pilot = pilots.get(i);
      swings[i] = Signals.centredDot(expected, expected, pilot);
      gains[i] = Signals.centredDot(chips, expected, pilot) / swings[i];
      double offset = Signals.mean(chips, pilot) - gains[i] * Signals.mean(expected, pilot);
      places.add(new Span(at, at + pilot.length()));
      for (int n = pilot.from(); n < pilot.to(); n++) {
        residual[at++] = (float) (chips[n] - offset - gains[i] * expected[n]);
      }
    }
    double gain = StatUtils.percentile(gains, 50);
    double noise = Vectors.energy(residual) / length;
    boolean gainChanged =
        IntStream.range(0, gains.length)
            .anyMatch(
                i ->
                    Math.abs(gains[i] - gain)
                        > Math.max(
                            LEAST_GAIN_CHANGE * Math.abs(gain),
                            GAIN_DEVIATIONS * Math.sqrt(noise / swings[i])));
    double signal = gain * gain * StatUtils.sum(swings) / length;
    double leastPart = Math.max(LEAST_PART_OF_NOISE, LEAST_PART_OF_SIGNAL * signal / noise);
    if (!(noise > 0)) {
      return new PilotCheck(false, gainChanged);
    }
    // Coloured noise would make the correlations at neighbouring lags alike, and their sum large.
    float[] white = Whitening.of(residual, List.of(new Span(0, length)));
    // Where the link is not linear or its noise not white, the calibration's own small errors
    // correlate with the pilots, and a tone or an impulse moves their gains. The misfit stays.
    boolean asCalibrated =
        (learned || Vectors.energy(residual) > COLOURED * Vectors.energy(white))
            && Math.abs(Math.log(misfit))
                < USUAL_MISFIT + MISFIT_DEVIATIONS * Math.sqrt(2.0 / length);
    return asCalibrated
        ? new PilotCheck(false, false)
        : new PilotCheck(correlates(white, places, light, pilots, peakLag, leastPart), gainChanged);
  }

  /** Whether the residual follows the pilots' chips, over any 1, 2, 4 or more of them in a row. */
  private static boolean correlates(
      float[] residual,
      List<Span> places,
      float[] light,
      List<Span> pilots,
      int peakLag,
      double leastPart) {
    int lags = LAGS.length();
    // Running sums over the pilots: a product for each lag, the two energies, and the length.
    double[][] sums = new double[pilots.size() + 1][lags + 3];
    for (int i = 0; i < pilots.size(); i++) {
      Span pilot = pilots.get(i);
      Span place = places.get(i);
      double mean = Signals.mean(light, pilot);
      double[] sum = sums[i + 1];
      System.arraycopy(sums[i], 0, sum, 0, sum.length);
      for (int lag = 0; lag < lags; lag++) {
        int first = pilot.from() - peakLag - LAGS.from() - lag;
        for (int n = Math.max(0, -first); n < Math.min(pilot.length(), light.length - first); n++) {
          sum[lag] += residual[place.from() + n] * (light[first + n] - mean);
        }
      }
      sum[lags] += Signals.centredDot(residual, residual, place);
      sum[lags + 1] += Signals.centredDot(light, light, pilot);
      sum[lags + 2] += pilot.length();
    }
    for (int width = 1; width < 2 * pilots.size(); width *= 2) {
      for (int from = 0; from == 0 || from + width <= pilots.size(); from++) {
        double[] first = sums[from];
        double[] last = sums[Math.min(pilots.size(), from + width)];
        double count = last[lags + 2] - first[lags + 2];
        double products = 0;
        for (int lag = 0; lag < lags; lag++) {
          products += Math.pow(last[lag] - first[lag], 2);
        }
        double chiSquare =
            count * products / ((last[lags] - first[lags]) * (last[lags + 1] - first[lags + 1]));
        if (chiSquare > SIGNIFICANT
            && (chiSquare - lags) / count > Math.min(0.3, leastPart)
            && leastPart < 1) {
          return true;
        }
      }
    }
    return false;
  }
}
