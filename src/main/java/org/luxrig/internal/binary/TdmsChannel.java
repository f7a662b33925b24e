package org.luxrig.internal.binary;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.table.TextDecoding;
import org.luxrig.internal.table.Units;

/** An object of a TDMS file: its properties, how the current segment stores it, and its samples. */
final class TdmsChannel {
  private static final Pattern PATH = Pattern.compile("(?s)/'(.*?)'/'(.*)'");
  private static final int MOST_SCALES = 32;
  private static final int MOST_COEFFICIENTS = 32;

  /**
   * How a channel is stored in each chunk of a segment.
   *
   * @param type null unless it holds real numbers
   * @param bytes that it takes in a chunk
   * @param rowBytes the width of the rows that DAQmx shares among its channels, or 0
   * @param column its first byte within such a row
   */
  record Index(@Nullable SampleType type, long count, long bytes, int rowBytes, int column) {}

  final String group;
  final String name;

  /** The byte at which it is first described. */
  final long start;

  final Map<String, Double> numbers = new HashMap<>();
  final Map<String, String> texts = new HashMap<>();
  @Nullable Index index;
  boolean hasData;
  long samples;
  double @Nullable [] values;

  TdmsChannel(String path, long start) {
    this.start = start;
    Matcher parts = PATH.matcher(path.replaceAll("\\p{Cc}", " "));
    boolean named = parts.matches();
    group = named ? parts.group(1).replace("''", "'") : "";
    name = named ? parts.group(2).replace("''", "'") : "channel";
  }

  boolean isOverTime() {
    return !texts.getOrDefault("wf_xunit_string", "").equalsIgnoreCase("Hz");
  }

  Trace trace(BinaryFile file, String shownName, double[] stored) {
    if (!"scaled".equals(texts.get("NI_Scaling_Status"))) {
      int scales = numbers.getOrDefault("NI_Number_Of_Scales", 0.0).intValue();
      scale(file, stored, scales > 0 ? scales - 1 : lastScale(), MOST_SCALES);
    }
    Double interval = numbers.get("wf_increment");
    double seconds =
        Objects.requireNonNullElse(Units.seconds(texts.getOrDefault("wf_xunit_string", "s")), 1.0);
    String unit = texts.getOrDefault("unit_string", "").replaceAll("\\p{Cc}", " ").strip();
    return new Trace(
        // A time column's unit is taken from its name.
        Units.seconds(unit) != null && Units.of(shownName) == null
            ? shownName + " (" + unit + ")"
            : shownName,
        stored,
        interval == null || interval == 0 ? null : file.rateOf(interval * seconds, start),
        unit.isEmpty() ? null : unit);
  }

  private int lastScale() {
    return IntStream.range(0, MOST_SCALES)
        .filter(i -> texts.containsKey("NI_Scale[" + i + "]_Scale_Type"))
        .max()
        .orElse(-1);
  }

  /** Applies a scale, after those that it takes its input from. */
  private void scale(BinaryFile file, double[] stored, long number, int depth) {
    String prefix = "NI_Scale[" + number + "]_";
    String kind = texts.get(prefix + "Scale_Type");
    if (kind == null) {
      if (depth == MOST_SCALES && index != null && index.rowBytes() > 0) {
        file.warn(name + " has no scale, so its values are the converter's codes");
      }
      return;
    }
    if (depth == 0) {
      throw file.damaged(start, "the scales of " + name + " refer to each other");
    }
    double[] coefficients =
        switch (kind) {
          case "Linear" ->
              new double[] {
                number(file, prefix + "Linear_Y_Intercept"), number(file, prefix + "Linear_Slope")
              };
          case "Polynomial" -> polynomial(file, prefix + "Polynomial_Coefficients");
          default ->
              throw file.unknown(
                  start,
                  "a scale of the type '" + TextDecoding.excerpt(kind) + "' for " + name,
                  "log scaled values, or export the file as CSV");
        };
    scale(
        file,
        stored,
        numbers.getOrDefault(prefix + kind + "_Input_Source", -1.0).longValue(),
        depth - 1);
    for (int n = 0; n < stored.length; n++) {
      double sum = 0;
      for (int k = coefficients.length - 1; k >= 0; k--) {
        sum = sum * stored[n] + coefficients[k];
      }
      stored[n] = sum;
    }
  }

  private double[] polynomial(BinaryFile file, String key) {
    double size = number(file, key + "_Size");
    if (size < 1 || size > MOST_COEFFICIENTS) {
      throw file.damaged(start, "the scale of " + name + " has " + size + " coefficients");
    }
    return IntStream.range(0, (int) size)
        .mapToDouble(k -> number(file, key + "[" + k + "]"))
        .toArray();
  }

  private double number(BinaryFile file, String key) {
    Double value = numbers.get(key);
    if (value == null) {
      throw file.damaged(start, name + " lacks the property " + key);
    }
    return file.finite(value, start, key);
  }
}
