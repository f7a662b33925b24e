package org.luxrig.calibration;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.luxrig.InputException;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.fit.Autoregression;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** Fits the LED's curve and the taps to a pair, and scores them on held-out blocks. */
final class TapFit {
  private static final int BLOCKS = 48;
  private static final int HOLD_OUT_EVERY = 4;
  private static final int SAMPLES_PER_TAP = 10;

  /** Noise with more colour than this would pass for a long tail of taps. */
  private static final double COLOURED_DB = 0.5;

  /** Fitted taps, with their mean-free prediction and their residual. */
  record Residual(Fir response, double offset, float[] predicted, float[] errors) {}

  final LedCurve curve;

  /** The pair with the LED's light in place of its drive. */
  final AlignedPair pair;

  final List<Span> blocks;
  final List<Span> training = new ArrayList<>();
  final List<Span> heldOut = new ArrayList<>();
  final Residual chosen;

  /** The fit with the number of taps that the data support, whatever number was asked for. */
  final Residual free;

  /** The held-out error of taps with no curve in front of them. */
  final double linearNmseDb;

  /**
   * Fits a pair.
   *
   * @param tapCount how many taps to fit, or 0 to choose that from the data
   * @param fitCurve whether to fit the LED's curve
   */
  TapFit(AlignedPair driven, int tapCount, boolean fitCurve) {
    blocks = blocks(driven.valid());
    for (int i = 0; i < blocks.size(); i++) {
      (i % HOLD_OUT_EVERY == HOLD_OUT_EVERY - 1 ? heldOut : training).add(blocks.get(i));
    }
    int affordable = driven.validSamples() / SAMPLES_PER_TAP;
    if (tapCount > affordable) {
      throw new InputException(
          "--taps %d needs %d samples, and there are %d; ask for fewer taps, or record for longer"
              .formatted(tapCount, tapCount * SAMPLES_PER_TAP, driven.validSamples()));
    }
    int before = Math.min(driven.maxPrecursors(), affordable / 4);
    int after = Math.max(tapCount, Math.min(driven.maxLag(), affordable * 3 / 4));

    boolean anyNoise = driven.fine().length > 0;
    FirRegression.Fits fits =
        new FirRegression(driven.tx(), training, -before, after).against(driven.rx());
    Residual best =
        best(
            fits,
            new AlignedPair(driven.tx(), driven.rx(), driven.valid(), before, after),
            anyNoise);
    linearNmseDb = nmseDb(driven, best);
    curve = fitCurve ? CurveFit.of(driven, training, best.response) : LedCurve.STRAIGHT;
    pair = new AlignedPair(curve.apply(driven.tx()), driven.rx(), driven.valid(), before, after);
    if (!curve.isStraight()) {
      fits = new FirRegression(pair.tx(), training, -before, after).against(pair.rx());
      best = best(fits, pair, anyNoise);
    }
    free = best;
    if (tapCount == 0) {
      chosen = free;
    } else {
      int first = strongestRun(best.response, tapCount);
      chosen = residual(pair, fits.over(first, first + tapCount - 1));
    }
  }

  /** Some spans, cut into about as many blocks as a fit is judged on. */
  static List<Span> blocks(List<Span> spans) {
    double total = spans.stream().mapToInt(Span::length).sum();
    return spans.stream()
        .flatMap(
            span ->
                span.split((int) Math.max(1, Math.round(BLOCKS * span.length() / total))).stream())
        .toList();
  }

  /**
   * The taps at the lags that are statistically significant.
   *
   * @param anyNoise whether the noise may be coloured; the lags are then chosen behind a filter
   *     that whitens it
   */
  private Residual best(FirRegression.Fits fits, AlignedPair lit, boolean anyNoise) {
    Residual inWhiteNoise = residual(lit, fits.parsimonious());
    Autoregression colour = anyNoise ? Autoregression.of(inWhiteNoise.errors, training, 1) : null;
    if (colour == null || colour.gainDb() < COLOURED_DB) {
      return inWhiteNoise;
    }
    Fir lags =
        new FirRegression(colour.whiten(lit.tx()), training, -lit.maxPrecursors(), lit.maxLag())
            .against(colour.whiten(lit.rx()))
            .parsimonious();
    return residual(lit, fits.over(lags.firstLag(), lags.lastLag()));
  }

  /** Where the {@code length} taps in a row that hold the most energy begin. */
  private static int strongestRun(Fir response, int length) {
    int best = response.firstLag();
    double gain = 0;
    double bestGain = 0;
    for (int first = best + 1; first + length - 1 <= response.lastLag(); first++) {
      gain += Math.pow(response.at(first + length - 1), 2) - Math.pow(response.at(first - 1), 2);
      if (gain > bestGain) {
        bestGain = gain;
        best = first;
      }
    }
    return best;
  }

  private Residual residual(AlignedPair lit, Fir response) {
    double txMean = Signals.mean(lit.tx());
    float[] predicted = response.apply(Signals.scaled(lit.tx(), 1, -txMean));
    float[] errors = Signals.plus(lit.rx(), -1, predicted);
    double level = average(training, n -> errors[n]);
    return new Residual(
        response, level - txMean * response.sum(), predicted, Signals.scaled(errors, 1, -level));
  }

  private static double average(List<Span> spans, IntToDoubleFunction value) {
    double sum = 0;
    for (Span span : spans) {
      for (int n = span.from(); n < span.to(); n++) {
        sum += value.applyAsDouble(n);
      }
    }
    return sum / spans.stream().mapToInt(Span::length).sum();
  }

  static double meanSquare(float[] signal, List<Span> spans) {
    return average(spans, n -> (double) signal[n] * signal[n]);
  }

  /** The variance of the held-out samples. */
  double signalVariance() {
    return variance(pair.rx());
  }

  private double variance(float[] rx) {
    double mean = average(heldOut, n -> rx[n]);
    return average(heldOut, n -> Math.pow(rx[n] - mean, 2));
  }

  /** Residual over signal variance on the held-out blocks. */
  double nmseDb() {
    return nmseDb(pair, chosen);
  }

  private double nmseDb(AlignedPair lit, Residual residual) {
    return 10
        * Math.log10(Math.max(1e-15, meanSquare(residual.errors, heldOut) / variance(lit.rx())));
  }
}
