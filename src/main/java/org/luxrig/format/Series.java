package org.luxrig.format;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.table.Units;

/**
 * One column or variable of a file of samples.
 *
 * @param sampleRateHz the rate that the file states, if it does
 * @param unit that of the values, as the file writes it, if it does
 */
public record Series(
    String name, double[] values, @Nullable Double sampleRateHz, @Nullable String unit) {
  /** A series in the unit that its name gives in brackets, as in {@code CH1 (V)}. */
  public Series(String name, double[] values, @Nullable Double sampleRateHz) {
    this(name, values, sampleRateHz, Units.of(name));
  }

  /** The values less an origin, in the single precision in which signals are processed. */
  public float[] samples(double origin) {
    float[] samples = new float[values.length];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (float) (values[i] - origin);
    }
    return samples;
  }

  Series at(@Nullable Double rateHz) {
    return new Series(name, values, rateHz, unit);
  }

  /** Names several series by one word and a number from 1, and a single one by the word alone. */
  static List<Series> numbered(String name, double[][] values, @Nullable Double rateHz) {
    return IntStream.range(0, values.length)
        .mapToObj(i -> new Series(values.length == 1 ? name : name + (i + 1), values[i], rateHz))
        .toList();
  }
}
