package org.luxrig.calibration;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.regression.MillerUpdatingRegression;
import org.apache.commons.math3.stat.regression.RegressionResults;
import org.luxrig.signal.Span;

/**
 * Detects PWM ripple in a fit's residual. Shot noise rises with the light. Ripple instead follows
 * the duty: there is none when the LED is fully off or on, and most at half drive.
 */
final class PwmRipple {
  private static final String WARNING =
      "the noise follows the duty of the drive, as PWM ripple does and shot noise does not, so zeta"
          + " is not a measure of shot noise here. Flash the newest firmware, drive the LED and"
          + " sample on one board, or filter the PWM";

  /** Ripple must add this part of the mean variance at half drive, by this many standard errors. */
  private static final double LEAST_PART = 0.25;

  private static final double LEAST_STANDARD_ERRORS = 5;
  private static final int MOST_SAMPLES_A_BLOCK = 4096;
  private static final int DUTIES = 16;
  private static final int LEAST_SAMPLES = 1000;

  private PwmRipple() {}

  /**
   * Regresses the squared residual on the light and on the duty, and warns if the duty explains a
   * clear part.
   *
   * @param duty the drive at each sample, from 0 to 1
   */
  static Optional<String> warning(
      float[] residual, float[] light, IntToDoubleFunction duty, List<Span> blocks) {
    // Ripple that is sampled at a fixed phase is the same for each duty, and is not noise.
    SummaryStatistics[] byDuty =
        Stream.generate(SummaryStatistics::new).limit(DUTIES).toArray(SummaryStatistics[]::new);
    IntFunction<SummaryStatistics> peers =
        n -> byDuty[Math.floorMod(Math.round(duty.applyAsDouble(n) * (DUTIES - 1)), DUTIES)];
    int[] places =
        blocks.stream()
            .flatMapToInt(
                block -> IntStream.range(block.from(), block.to()).limit(MOST_SAMPLES_A_BLOCK))
            .toArray();
    IntStream.of(places).forEach(n -> peers.apply(n).addValue(residual[n]));
    double variance = TapFit.meanSquare(residual, blocks);
    MillerUpdatingRegression regression = new MillerUpdatingRegression(2, true);
    for (int n : places) {
      double on = duty.applyAsDouble(n);
      double[] terms = {light[n], Math.pow(4 * on * (1 - on), 2)};
      regression.addObservation(
          terms, Math.pow(residual[n] - peers.apply(n).getMean(), 2) / variance);
    }
    if (regression.getN() < LEAST_SAMPLES) {
      return Optional.empty();
    }
    RegressionResults fit = regression.regress();
    double least = Math.max(LEAST_PART, LEAST_STANDARD_ERRORS * fit.getStdErrorOfEstimate(2));
    return fit.getParameterEstimate(2) > least ? Optional.of(WARNING) : Optional.empty();
  }
}
