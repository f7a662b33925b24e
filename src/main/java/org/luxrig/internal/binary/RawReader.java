package org.luxrig.internal.binary;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.InputException;
import org.luxrig.internal.table.TableSource;

/** Reads samples that have no header, such as those of GNU Radio's file sink. */
public final class RawReader {
  private static final Pattern TYPE =
      Pattern.compile("(?i)([rc]?)(i(?:8|16|24|32|64)|u(?:8|16|32|64)|f(?:32|64))(?:_?([lb])e)?");

  private RawReader() {}

  /** Refuses a word that names no type. */
  public static void check(String sampleType) {
    parse(sampleType);
  }

  private static Matcher parse(String sampleType) {
    Matcher parts = TYPE.matcher(sampleType);
    if (!parts.matches()) {
      throw new InputException(
          "--sample-type "
              + sampleType
              + " is no type of sample; use f32, f64, i8, u8, i16, u16, i24, i32, u32, i64 or u64,"
              + " with c in front for I and Q in turn, and be behind for big-endian, as in ci16be");
    }
    return parts;
  }

  public static Traces read(TableSource source, Path stored, String sampleType) throws IOException {
    Matcher parts = parse(sampleType);
    SampleType type = SampleType.valueOf(parts.group(2).toUpperCase(Locale.ROOT));
    List<String> names =
        parts.group(1).equalsIgnoreCase("c") ? List.of("I", "Q") : List.of("samples");
    int frame = type.bytes * names.size();
    try (BinaryFile file = new BinaryFile(source, stored)) {
      file.bigEndian("b".equalsIgnoreCase(parts.group(3)));
      if (file.size() % frame != 0) {
        file.warn(
            "ends within a sample, at byte %s, and that sample is left out; if it was not cut, check --sample-type"
                .formatted(file.size()));
      }
      List<Trace> traces = new ArrayList<>();
      for (String name : names) {
        double[] values = file.allocate(file.size() / frame);
        file.fill((long) traces.size() * type.bytes, type, frame, values, 0, values.length);
        traces.add(new Trace(name, values, null, null));
      }
      return new Traces("raw samples, " + sampleType, traces);
    }
  }
}
