package org.luxrig.internal.options;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;

/**
 * The declaration of a flag, or of a positional argument. The command line and experiment files
 * both read their values through it.
 *
 * @param names without dashes. The first is its key in an experiment, and the rest are aliases on
 *     the command line
 * @param label stands for its value in the help
 * @param type tells shell completion what to offer: files, an enum's names or nothing
 * @param parser reads and checks the value that is stored under a key
 */
public record Flag<T>(
    List<String> names,
    String label,
    String help,
    Class<?> type,
    BiFunction<Settings, String, T> parser,
    Usage usage,
    @Nullable T defaultValue)
    implements FlagGroup {
  /** How a flag is written on the command line. */
  public enum Usage {
    OPTIONAL,
    REQUIRED,
    POSITIONAL,
    OPTIONAL_POSITIONAL
  }

  /** The upper limit of a count that has none of its own. */
  static final long UNLIMITED = (long) 1e18;

  private static <T> Flag<T> of(
      String name,
      String label,
      String help,
      Class<?> type,
      BiFunction<Settings, String, T> parser) {
    return new Flag<>(List.of(name), label, help, type, parser, Usage.OPTIONAL, null);
  }

  public static Flag<String> text(String name, String label, String help) {
    return of(name, label, help, String.class, Settings::word);
  }

  /** Text that may be given any number of times. */
  public static Flag<List<String>> texts(String name, String label, String help) {
    return of(name, label, help, List.class, Settings::words).orElse(List.of());
  }

  public static Flag<Path> path(String name, String label, String help) {
    return of(name, label, help, Path.class, (values, key) -> Path.of(values.word(key)));
  }

  /** A flag that takes no value. */
  public static Flag<Boolean> toggle(String name, String help) {
    return of(name, "", help, boolean.class, Settings::flag).orElse(false);
  }

  public static Flag<Double> number(String name, String label, String help) {
    return of(name, label, help, String.class, Settings::number);
  }

  /** A rate in hertz, written as {@code 2e6}, {@code 2M} or {@code 2MHz}. */
  public static Flag<Double> rate(String name, String help) {
    return of(name, "HZ", help, String.class, Flag::parseRate);
  }

  /** A list of rates, such as {@code 1M,2MHz} or {@code 1M:0.5M:4M}. */
  public static Flag<List<Double>> rates(String name, String help) {
    return of(name, "LIST", help, String.class, Flag::parseRates).orElse(List.of());
  }

  private static List<Double> parseRates(Settings values, String key) {
    String plain =
        Pattern.compile("[^,:]+")
            .matcher(values.word(key))
            .replaceAll(
                rate ->
                    BigDecimal.valueOf(parseRate(values.with(Map.of(key, rate.group())), key))
                        .toPlainString());
    return parseList(values.with(Map.of(key, plain)), key, rate -> {});
  }

  /** A length on paper: millimetres, or a number with mm, cm, in or pt. */
  public static Flag<Double> millimetres(String name, String help) {
    return of(name, "MM", help, String.class, Flag::parseMillimetres);
  }

  private static double parseMillimetres(Settings values, String key) {
    String word = values.word(key).strip();
    String number = word.replaceFirst(" ?(mm|cm|in|pt)$", "");
    double unit =
        Map.of("cm", 10.0, "in", 25.4, "pt", 25.4 / 72)
            .getOrDefault(word.substring(number.length()).strip(), 1.0);
    double length = unit * Quantities.plain(number).orElse(Double.NaN);
    if (!(length >= 50 && length <= 500)) {
      throw values.error(
          key, "is " + word + ", but must be from 50 to 500 mm, such as 88 or 3.5in");
    }
    return length;
  }

  /** A number above 0 and below a half, such as an error rate. */
  public static Flag<Double> errorRate(String name, String help) {
    return of(
        name,
        "LIMIT",
        help,
        String.class,
        (values, key) -> values.number(key, Double.NaN, 1e-12, 0.4));
  }

  /** A whole number from 1 up, written as {@code 2000000}, {@code 2e6} or {@code 2M}. */
  public static Flag<Long> count(String name, String help) {
    return of(
        name, "N", help, String.class, (values, key) -> parseWhole(values, key, 1, UNLIMITED));
  }

  public static Flag<Integer> integer(String name, int least, int most, String help) {
    return of(
        name, "N", help, String.class, (values, key) -> (int) parseWhole(values, key, least, most));
  }

  public static Flag<Long> seed(String name, String help) {
    return of(name, "N", help, String.class, (values, key) -> values.seed(key, 0));
  }

  /** A list such as {@code 8,10,12} or {@code 0:2:14}, each number of which must pass a check. */
  public static Flag<List<Double>> numbers(String name, DoubleConsumer check, String help) {
    return of(name, "LIST", help, String.class, (values, key) -> parseList(values, key, check))
        .orElse(List.of());
  }

  /** One of an enum's constants, in any case. */
  public static <E extends Enum<E>> Flag<E> choice(String name, Class<E> type, String help) {
    List<E> constants = List.of(type.getEnumConstants());
    List<String> words =
        constants.stream().map(one -> one.name().toLowerCase(Locale.ROOT)).toList();
    return of(
        name,
        String.join("|", words),
        help,
        type,
        (values, key) -> constants.get(words.indexOf(values.choice(key, words))));
  }

  @Override
  public List<Flag<?>> flags() {
    return List.of(this);
  }

  public String key() {
    return names.get(0);
  }

  public Flag<T> named(String... others) {
    return new Flag<>(List.of(others), label, help, type, parser, usage, defaultValue);
  }

  public Flag<T> withHelp(String other) {
    return new Flag<>(names, label, other, type, parser, usage, defaultValue);
  }

  public Flag<T> as(Usage other) {
    return new Flag<>(names, label, help, type, parser, other, defaultValue);
  }

  public Flag<T> orElse(T value) {
    return new Flag<>(names, label, help, type, parser, usage, value);
  }

  private static double parseRate(Settings values, String key) {
    double rate = Quantities.withUnit(values.word(key), "Hz").orElse(0);
    if (!(rate >= 1e-2)) {
      throw values.error(key, "is " + values.word(key) + ", not a rate; write 2e6, 2M or 2MHz");
    }
    return rate;
  }

  private static long parseWhole(Settings values, String key, long least, long most) {
    double count = Quantities.withUnit(values.word(key), "").orElse(Double.NaN);
    if (!(count >= (double) least && count <= (double) most && count == Math.rint(count))) {
      String range =
          most >= Integer.MAX_VALUE && !(count > (double) most)
              ? " up, such as 2000, 2e6 or 2M"
              : " to " + most;
      throw values.error(
          key, "is " + values.word(key) + ", but must be a whole number from " + least + range);
    }
    return (long) count;
  }

  private static List<Double> parseList(Settings values, String key, DoubleConsumer check) {
    List<Double> numbers;
    try {
      numbers = Quantities.list(values.word(key));
    } catch (InputException e) {
      throw values.source().isEmpty()
          ? new InputException("--" + key + ": " + e.getMessage(), e)
          : values.error(key, "is wrong: " + e.getMessage());
    }
    return values.at(
        key,
        () -> {
          numbers.forEach(check::accept);
          return numbers;
        });
  }
}
