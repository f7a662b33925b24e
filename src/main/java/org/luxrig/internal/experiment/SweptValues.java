package org.luxrig.internal.experiment;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.luxrig.run.Point;

/** Reads the lists of a sweep: {@code 0.5,1,2}, {@code 0:15:75}, {@code 1MHz,5MHz} or words. */
final class SweptValues {
  private SweptValues() {}

  /** The values of a list, with its ranges written out. Anything in brackets is one value. */
  static List<String> of(String list) {
    return items(list).stream().flatMap(item -> range(item).stream()).distinct().toList();
  }

  /** The parts of a list between those of its commas that are outside all brackets. */
  static List<String> items(String list) {
    List<String> values = new ArrayList<>();
    int depth = 0;
    for (int from = 0, at = 0; at <= list.length(); at++) {
      char next = at < list.length() ? list.charAt(at) : ',';
      depth += next == '[' ? 1 : next == ']' ? -1 : 0;
      if (next == ',' && (depth == 0 || at == list.length())) {
        values.add(list.substring(from, at).strip());
        from = at + 1;
      }
    }
    return values;
  }

  private static List<String> range(String item) {
    if (item.isEmpty()) {
      throw new InputException("a list has an empty value; write it as 0.5,1,2 or as 0:15:75");
    }
    List<OptionalDouble> parts = Stream.of(item.split(":", -1)).map(Point.Swept::number).toList();
    if (parts.size() == 1 || parts.stream().anyMatch(OptionalDouble::isEmpty)) {
      return List.of(item);
    }
    String plain =
        parts.stream()
            .map(part -> BigDecimal.valueOf(part.getAsDouble()).toPlainString())
            .collect(Collectors.joining(":"));
    return Quantities.list(plain).stream().map(SweptValues::word).toList();
  }

  static String word(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  /** Reads {@code KEY=LIST}. */
  static Map.Entry<String, List<String>> assignment(String text) {
    String[] halves = text.split("=", 2);
    if (halves.length < 2 || halves[0].isBlank()) {
      throw new InputException(
          "'" + text + "' is not of the form NAME=LIST, such as room.distance=0.5,1,2");
    }
    return Map.entry(halves[0].strip(), of(halves[1]));
  }

  /**
   * The keys of a scheme's spec that have several numbers, as in {@code dco-ofdm:bias=7,10,m=4}.
   */
  static Map<String, List<String>> inSpec(String spec) {
    Map<String, List<String>> lists = new LinkedHashMap<>();
    Matcher matcher = listInSpec("\\w[\\w-]*").matcher(spec);
    while (!Storage.isFile(spec) && matcher.find()) {
      lists.put(matcher.group(1), of(matcher.group(2)));
    }
    return lists;
  }

  /** The spec with one value in place of a key's list. */
  static String withValue(String spec, String key, String value) {
    return listInSpec(Pattern.quote(key))
        .matcher(spec)
        .replaceFirst("$1=" + Matcher.quoteReplacement(value));
  }

  private static Pattern listInSpec(String key) {
    String number = "-?[\\d.]+(?:e-?\\d+)?";
    return Pattern.compile("(?<=[:,])(" + key + ")=(" + number + "(?:[,:]" + number + ")+)(?=,|$)");
  }
}
