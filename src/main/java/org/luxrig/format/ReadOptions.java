package org.luxrig.format;

import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.internal.binary.RawReader;
import org.luxrig.internal.table.Units;

/**
 * The user's choices for reading a file of samples. Any that is null is detected from the file.
 *
 * @param timeUnit that of the time column, such as {@code ms}; it replaces the file's own
 * @param timeColumn a name, a number from 1 among the columns of numbers, or {@code none}
 * @param rateHz the rate of every series; it replaces the file's own, whose times may then be
 *     uneven
 * @param sampleType that of raw samples, such as {@code f32}, {@code i16be} or {@code cu8}; a file
 *     of a known format ignores it
 */
public record ReadOptions(
    @Nullable Decimal decimal,
    @Nullable String timeUnit,
    @Nullable String timeColumn,
    @Nullable Double rateHz,
    @Nullable String sampleType) {
  public static final ReadOptions AUTO = new ReadOptions(null, null, null, null);

  /** The decimal mark. The other mark may then group thousands. */
  public enum Decimal {
    POINT,
    COMMA
  }

  public ReadOptions {
    if (timeUnit != null && Units.seconds(timeUnit) == null) {
      throw new InputException(
          "--time-unit " + timeUnit + " is no unit of time; use s, ms, us, ns, ps, min or h");
    }
    if (rateHz != null && !(rateHz > 0 && Double.isFinite(rateHz))) {
      throw new InputException("a rate of " + rateHz + " Hz is impossible; give one above 0");
    }
    if (sampleType != null) {
      RawReader.check(sampleType);
    }
  }

  public ReadOptions(
      @Nullable Decimal decimal,
      @Nullable String timeUnit,
      @Nullable String timeColumn,
      @Nullable Double rateHz) {
    this(decimal, timeUnit, timeColumn, rateHz, null);
  }

  /** These options with the type of raw samples, or with none. */
  public ReadOptions withSampleType(@Nullable String type) {
    return new ReadOptions(decimal, timeUnit, timeColumn, rateHz, type);
  }

  /** These options with the rate that a user stated, or unchanged if that is null. */
  public ReadOptions withRate(@Nullable Double statedHz) {
    return statedHz == null
        ? this
        : new ReadOptions(decimal, timeUnit, timeColumn, statedHz, sampleType);
  }
}
