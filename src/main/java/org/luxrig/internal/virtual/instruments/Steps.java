package org.luxrig.internal.virtual.instruments;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.stream.IntStream;

/** The ways in which an instrument silently changes a value to one that it has. */
final class Steps {
  private Steps() {}

  /** Where the limits cross, the lower one wins. */
  static double clamp(double value, double least, double most) {
    return Math.max(least, Math.min(most, value));
  }

  static double oneTwoFive(double value, double least, double most) {
    return nearest(clamp(value, least, most), 1, 2, 5, 10);
  }

  /** The nearest of some mantissas, from 1 to 10, times a power of ten. */
  static double nearest(double value, double... mantissas) {
    double decade = Math.pow(10, Math.floor(Math.log10(value)));
    double best = decade;
    for (double mantissa : mantissas) {
      if (Math.abs(Math.log(mantissa * decade / value)) < Math.abs(Math.log(best / value))) {
        best = mantissa * decade;
      }
    }
    return digits(best, 6);
  }

  static double digits(double value, int significant) {
    return BigDecimal.valueOf(value).round(new MathContext(significant)).doubleValue();
  }

  /** The first of some rising values that is large enough, or else the last. */
  static int atLeast(double value, int... listed) {
    return IntStream.of(listed)
        .filter(one -> one >= value - 0.5)
        .findFirst()
        .orElse(listed[listed.length - 1]);
  }
}
