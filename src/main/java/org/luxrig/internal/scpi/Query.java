package org.luxrig.internal.scpi;

import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Quantities;

/**
 * How a dialect gets a number from an instrument.
 *
 * @param field which of the reply's comma-separated fields holds it, from 1
 * @param after the label of that field instead, or nothing
 * @param matches if given, the number is 1 when the reply has this pattern, and otherwise 0
 */
record Query(String ask, int field, String after, @Nullable Pattern matches) {
  private static final Pattern NUMBER =
      Pattern.compile(
          "(?<![\\w.])([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d{1,3})?)"
              + "([pnumkKMG](?=[VSsH]|pts|$))?");

  /** The number in a reply, which may carry a header and a unit. */
  OptionalDouble in(String reply) {
    if (matches != null) {
      return OptionalDouble.of(matches.matcher(reply).find() ? 1 : 0);
    }
    List<String> fields = List.of(reply.split("\\s*,\\s*", -1));
    int index = field - 1;
    if (!after.isEmpty()) {
      index =
          IntStream.range(1, fields.size())
              .filter(i -> (" " + fields.get(i - 1)).endsWith(" " + after))
              .findFirst()
              .orElse(fields.size());
    }
    Matcher number = NUMBER.matcher(index < fields.size() ? fields.get(index) : "");
    return number.find() ? Quantities.withUnit(number.group(), "") : OptionalDouble.empty();
  }
}
