package org.luxrig.format;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.table.LineReader;
import org.luxrig.internal.table.NumberCell;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.TextDecoding;

/** Reads a network analyser's Touchstone file, of version 1 or 2, as a frequency response. */
final class TouchstoneReader {
  private static final Pattern EXTENSION = Pattern.compile("(?is).*\\.[syzhg]([1-9]\\d?)p");
  private static final Pattern OPTIONS =
      Pattern.compile(
          "(?i)#(?:\\s*(?:[kmgt]?hz|[syzhg]|ma|db|ri|r(?:\\s*[-+\\d.,e]++)++)\\b)*+\\s*");

  /** The comment {@code # Hz dB} above a plain table has none of these. */
  private static final Pattern TELLING_OPTION =
      Pattern.compile("(?i)\\b(?:ma|ri|r\\s*\\d+|s\\s+db|hz\\s+s)\\b");

  private static final Pattern KEYWORD = Pattern.compile("\\[([^\\]]*)]\\s*(.*)");
  private static final int NOISE_NUMBERS = 5;

  private final SourceFile source;
  private final Map<String, String> keywords = new HashMap<>();
  private final List<Line> lines = new ArrayList<>();
  private @Nullable String unit;
  private String parameter = "S";
  private String form = "MA";

  private record Line(long number, double[] values) {}

  private TouchstoneReader(SourceFile source) {
    this.source = source;
  }

  /** Whether a file begins with Touchstone's version or options, or is named as one. */
  static boolean recognises(SourceFile source, List<String> head) {
    String first =
        head.stream()
            .map(TouchstoneReader::uncommented)
            .filter(line -> !line.isEmpty())
            .findFirst()
            .orElse("");
    return first.matches("(?i)\\[version]\\s*2.*")
        || (OPTIONS.matcher(first).matches() && TELLING_OPTION.matcher(first).find())
        || (EXTENSION.matcher(source.path().toString()).matches() && first.matches("[#\\d.+].*"));
  }

  private static String uncommented(String line) {
    int comment = line.indexOf('!');
    return (comment < 0 ? line : line.substring(0, comment)).strip();
  }

  static SampleFile read(SourceFile source, LineReader text) throws IOException {
    TouchstoneReader reader = new TouchstoneReader(source);
    for (long number = 1; text.advance(); number++) {
      reader.note(number, uncommented(text.text()));
    }
    return reader.response();
  }

  private void note(long number, String line) {
    Matcher keyword = KEYWORD.matcher(line);
    if (keyword.matches()) {
      keywords.put(
          keyword.group(1).toLowerCase(Locale.ROOT), keyword.group(2).toLowerCase(Locale.ROOT));
    } else if (line.startsWith("#")) {
      if (unit == null) {
        readOptions(number, line);
      }
    } else if (!line.isEmpty() && inNetworkData()) {
      lines.add(
          new Line(
              number,
              Arrays.stream(line.split("[,;]?\\s+", -1))
                  .mapToDouble(cell -> NumberCell.plain(source, number, cell))
                  .toArray()));
    }
  }

  private boolean inNetworkData() {
    return (!keywords.containsKey("version") || keywords.containsKey("network data"))
        && !keywords.containsKey("noise data")
        && !keywords.containsKey("end");
  }

  private void readOptions(long number, String line) {
    if (!OPTIONS.matcher(line).matches()) {
      throw source.refusal(
          number,
          "'%s' is not a line of Touchstone options; write one such as '# MHz S DB R 50'"
              .formatted(TextDecoding.excerpt(line)));
    }
    unit = "GHz";
    for (String word : line.substring(1).toUpperCase(Locale.ROOT).split("\\s+", -1)) {
      if (word.endsWith("HZ")) {
        unit = word;
      } else if (word.matches("[SYZHG]")) {
        parameter = word;
      } else if (word.matches("MA|DB|RI")) {
        form = word;
      }
    }
  }

  private SampleFile response() {
    if (lines.isEmpty()) {
      throw source.refusal("this Touchstone file holds no frequencies; save or copy it again");
    }
    if (unit == null) {
      source.warn(
          "has no line of options, so it is read as '# GHz S MA R 50'; if that is wrong, add one");
    }
    int ports = ports();
    SizeLimits.check(source.path(), 0, 2L * ports * ports);
    List<String> names = names(ports);
    List<double[]> rows = rows(1 + names.size(), ports);
    String claimed = keywords.getOrDefault("number of frequencies", "");
    source.warnIfShort(claimed.matches("\\d{1,18}") ? Long.parseLong(claimed) : 0, rows.size());
    return new FrequencyAxis(0, "frequency", FrequencyAxis.hertz(unit == null ? "GHz" : unit))
        .response(
            source,
            "Touchstone, %s port(s), %s parameters".formatted(ports, parameter),
            rows.stream().mapToDouble(row -> row[0]).toArray(),
            IntStream.range(0, names.size())
                .mapToObj(
                    i ->
                        new Series(
                            names.get(i),
                            rows.stream().mapToDouble(row -> row[i + 1]).toArray(),
                            null))
                .toList());
  }

  /**
   * Version 1 states the ports only in the file's name, which may have changed. But lines hold
   * whole pairs, so only a line that starts with a frequency has an odd count.
   */
  private int ports() {
    String stated = keywords.getOrDefault("number of ports", "");
    if (stated.matches("[1-9]\\d{0,3}")) {
      return Integer.parseInt(stated);
    }
    int numbers = lines.get(0).values().length;
    for (int i = 1; i < lines.size() && lines.get(i).values().length % 2 == 0; i++) {
      numbers += lines.get(i).values().length;
    }
    int ports = (int) Math.sqrt(numbers / 2.0);
    if (ports > 0 && numbers == 1 + 2 * ports * ports) {
      return ports;
    }
    Matcher named = EXTENSION.matcher(source.path().toString());
    if (named.matches()) {
      return Integer.parseInt(named.group(1));
    }
    throw source.refusal(
        lines.get(0).number(),
        numbers + " numbers at a frequency fit no number of ports; save the file again");
  }

  private List<String> names(int ports) {
    String matrix = keywords.getOrDefault("matrix format", "full");
    boolean byColumn =
        ports == 2 && matrix.equals("full") && !"12_21".equals(keywords.get("two-port data order"));
    List<String> names = new ArrayList<>();
    for (int row = 1; row <= ports; row++) {
      int last = matrix.equals("lower") ? row : ports;
      for (int column = matrix.equals("upper") ? row : 1; column <= last; column++) {
        String name =
            parameter
                + (byColumn ? column : row)
                + (ports > 9 ? "_" : "")
                + (byColumn ? row : column);
        names.addAll(
            switch (form) {
              case "RI" -> List.of("Re " + name, "Im " + name);
              case "DB" -> List.of("|" + name + "| (dB)", name + " phase (degrees)");
              default -> List.of("|" + name + "|", name + " phase (degrees)");
            });
      }
    }
    return names;
  }

  /** Joins wrapped lines into a row for each frequency. */
  private List<double[]> rows(int width, int ports) {
    List<double[]> rows = new ArrayList<>();
    double[] row = new double[width];
    double previous = 0;
    int filled = 0;
    long began = 0;
    for (Line line : lines) {
      double[] values = line.values();
      if (filled == 0) {
        began = line.number();
        boolean restarts = !rows.isEmpty() && values[0] <= previous;
        if (restarts && ports == 2 && values.length == NOISE_NUMBERS) {
          break;
        }
        if (values[0] < previous) {
          throw source.refusal(
              began, "the frequency falls here; save one sweep to a file, or correct the line");
        }
        previous = values[0];
      }
      if (filled + values.length > width) {
        throw source.refusal(
            began,
            "this frequency does not have the %s numbers of %s port(s); correct or delete it"
                .formatted(width - 1, ports));
      }
      System.arraycopy(values, 0, row, filled, values.length);
      filled = (filled + values.length) % width;
      if (filled == 0) {
        rows.add(row.clone());
      }
    }
    if (filled > 0) {
      source.warn(began, "the file ends within this frequency, which is left out");
    }
    return rows;
  }
}
