package org.luxrig.cli;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** The forms that numbers take on the command line. */
final class Converters {
  private Converters() {}

  /** {@code 2e6}, {@code 2M} or {@code 2MHz}. */
  static final class Rate implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      double rate = Quantities.withUnit(text, "Hz").orElse(0);
      if (!(rate >= 1e-2)) {
        throw new TypeConversionException("'" + text + "' is not a rate; write 2e6, 2M or 2MHz");
      }
      return rate;
    }
  }

  /** {@code 2000000}, {@code 2e6} or {@code 2M}. */
  static final class Count implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      double count = Quantities.withUnit(text, "").orElse(0);
      if (count < 1 || count > 1e18 || count != Math.rint(count)) {
        throw new TypeConversionException(
            "'" + text + "' is not a whole number from 1 up; write 2000, 2e6 or 2M");
      }
      return (long) count;
    }
  }

  /** A count for a use that has a limit of its own, far below the largest int. */
  static int clamp(long count) {
    return (int) Math.min(Integer.MAX_VALUE, count);
  }

  /** Parses the list that a flag was given, or gives an empty one. */
  static List<Double> list(String flag, @Nullable String text) {
    try {
      return text == null ? List.of() : Quantities.list(text);
    } catch (InputException e) {
      throw new InputException(flag + ": " + e.getMessage(), e);
    }
  }
}
