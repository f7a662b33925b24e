package org.luxrig.format;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.internal.table.HeaderMetadata;
import org.luxrig.internal.table.SizeLimits;

/**
 * Gathers the variables of a MAT file of any version: arrays are series, and scalars may state
 * their rate.
 */
final class MatVariables {
  private final SourceFile source;
  private final List<Series> series = new ArrayList<>();
  private final Map<String, HeaderMetadata> metadataByStruct = new HashMap<>();
  private final Map<String, String> skipped = new LinkedHashMap<>();
  private long bytes;

  MatVariables(SourceFile source) {
    this.source = source;
  }

  /** Refuses a matrix that is too large, before it is read. */
  void admit(long rows, long columns) {
    SizeLimits.check(source.path(), Math.max(rows, columns), Math.min(rows, columns));
    SizeLimits.checkHeap(source.path(), bytes + rows * columns * Double.BYTES);
  }

  /** Adds a matrix, whose elements are counted column by column. */
  void add(String name, int rows, int columns, IntToDoubleFunction element) {
    admit(rows, columns);
    if (rows == 1 && columns == 1) {
      metadataByStruct
          .computeIfAbsent(struct(name), unused -> new HeaderMetadata())
          .note(name.substring(struct(name).length()), element.applyAsDouble(0));
    } else if (rows > 0 && columns > 0) {
      if ((long) rows * columns > Integer.MAX_VALUE) {
        throw SizeLimits.beyond(source.path().toString(), Integer.MAX_VALUE, "numbers in " + name);
      }
      boolean down = rows >= columns;
      double[][] values = new double[Math.min(rows, columns)][Math.max(rows, columns)];
      for (int i = 0; i < values.length; i++) {
        int line = i;
        Arrays.setAll(
            values[i], n -> element.applyAsDouble(down ? line * rows + n : n * rows + line));
      }
      series.addAll(Series.numbered(name, values, null));
      bytes += (long) rows * columns * Double.BYTES;
    }
  }

  /** Notes a variable that may hold samples, but not as a real matrix. */
  void skip(String name, String kind) {
    skipped.put(name, kind);
  }

  InputException damaged(Throwable cause) {
    return new InputException(
        source.path()
            + ": this MAT file is damaged or cut short; copy it again, or save(name, '-v7')",
        cause);
  }

  SampleFile result(String format) {
    if (series.isEmpty() && !skipped.isEmpty()) {
      throw source.refusal(
          "holds a MATLAB %s, not arrays of real numbers; save plain ones, as in x = table2array(T); save('x.mat', 'x')"
              .formatted(skipped.values().iterator().next()));
    }
    if (!skipped.isEmpty()) {
      source.warn(
          "only real matrices are read, which leaves out "
              + skipped.entrySet().stream()
                  .limit(10)
                  .map(entry -> entry.getKey() + " (" + entry.getValue() + ")")
                  .collect(Collectors.joining(", ")));
    }
    metadataByStruct.values().forEach(metadata -> source.warnIfRatesDisagree(metadata));
    return TimeBase.ofArrays(
        source, format, series.stream().map(one -> one.at(rateHz(one.name()))).toList());
  }

  /** The rate that stands beside a variable, or else in the nearest struct around it. */
  private @Nullable Double rateHz(String name) {
    String struct = struct(name);
    HeaderMetadata metadata = metadataByStruct.get(struct);
    Double rateHz = metadata == null ? null : metadata.rateHz();
    return rateHz != null || struct.isEmpty()
        ? rateHz
        : rateHz(struct.substring(0, struct.length() - 1));
  }

  private static String struct(String name) {
    return name.substring(0, name.lastIndexOf('.') + 1);
  }
}
