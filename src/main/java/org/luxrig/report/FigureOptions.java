package org.luxrig.report;

import java.util.List;
import org.luxrig.InputException;

/**
 * How a report's figures are drawn.
 *
 * @param widthMm of each figure; its text is 8 points at any width
 * @param across the limits of the swept axis of error rates, in its unit; or none
 * @param up the limits of the error rates; or none
 * @param fecLimit the bit error rate that is marked; 0 for no mark
 * @param points whose eyes and constellations to show, counted from 1; with none, the first and
 *     last
 */
public record FigureOptions(
    double widthMm, List<Double> across, List<Double> up, double fecLimit, List<Integer> points) {
  /** The bit error rate that the usual hard-decision code of 7% overhead makes negligible. */
  public static final double USUAL_FEC_LIMIT = 3.8e-3;

  /** One column of a two-column journal. */
  public static final FigureOptions USUAL =
      new FigureOptions(88, List.of(), List.of(), USUAL_FEC_LIMIT, List.of());

  public FigureOptions {
    checkLimits("--x-range", across, Double.NEGATIVE_INFINITY);
    checkLimits("--y-range", up, 0);
  }

  private static void checkLimits(String flag, List<Double> limits, double above) {
    if (!limits.isEmpty()
        && !(limits.size() == 2 && limits.get(0) > above && limits.get(1) > limits.get(0))) {
      throw new InputException(
          flag
              + " is "
              + limits
              + "; give a lower and a higher limit"
              + (above == 0 ? " above 0, as 1e-6,0.5" : ", as 0,3"));
    }
  }
}
