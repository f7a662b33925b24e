package org.luxrig.internal.tune;

import java.math.BigDecimal;
import java.math.MathContext;
import org.luxrig.format.Quantities;

/**
 * How a rig is driven.
 *
 * @param bias the drive level of a dark chip
 * @param amplitude how far above that a full chip is driven
 */
public record OperatingPoint(double symbolRateHz, double bias, double amplitude) {
  /** The same drive at another rate, which is rounded to three digits. */
  OperatingPoint at(double rateHz) {
    return new OperatingPoint(
        new BigDecimal(rateHz).round(new MathContext(3)).doubleValue(), bias, amplitude);
  }

  /** The same rate with other levels for a dark and a full chip, in whole thousandths. */
  OperatingPoint between(double dark, double full) {
    double darkSteps = Math.floor(1000 * dark + 1e-6);
    return new OperatingPoint(
        symbolRateHz, darkSteps / 1000, (Math.floor(1000 * full + 1e-6) - darkSteps) / 1000);
  }

  /** The drive level of a full chip. */
  double top() {
    return bias + amplitude;
  }

  @Override
  public String toString() {
    return "%s, bias %s, amplitude %s"
        .formatted(
            Quantities.show(symbolRateHz, "Bd"),
            Quantities.digits(bias, 3),
            Quantities.digits(amplitude, 3));
  }
}
