package org.luxrig.format;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonLocation;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.internal.table.TextDecoding;
import org.luxrig.signal.Fir;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/**
 * Named values from a TOML file, a JSON file or a spec. Each getter checks its value, and its error
 * names the file and the line. Keys within tables are dotted: {@code noise.zeta}.
 */
public final class Settings {
  private final String source;
  private final Map<String, Object> values = new LinkedHashMap<>();
  private final Map<String, Integer> lines = new HashMap<>();
  private final Set<String> asked = new TreeSet<>();

  /** Where a section begins, which is the place of a key that it lacks. */
  private @Nullable Integer firstLine;

  private Settings(String source) {
    this.source = source;
  }

  /** Values as they were typed. With no {@code source} they are flags, and errors name them so. */
  public static Settings of(String source, Map<String, String> values) {
    Settings settings = new Settings(source);
    settings.values.putAll(values);
    return settings;
  }

  public static Settings toml(String source, byte[] content) {
    TomlParseResult toml = Toml.parse(TextDecoding.decode(content));
    if (toml.hasErrors()) {
      Optional<String> legacy = TextDecoding.legacyWarning(source, content);
      var error = toml.errors().get(0);
      if (legacy
          .filter(warning -> warning.startsWith(source + ":" + error.position().line() + ":"))
          .isPresent()) {
        throw new InputException(
            "%s:%d: this file is not UTF-8, and this line cannot be read; save it as UTF-8"
                .formatted(source, error.position().line()));
      }
      throw new InputException(
          "%s:%d: not valid TOML: %s. Text and values with a unit go in quotes, as in \"100 MHz\""
                  .formatted(source, error.position().line(), error.getMessage())
              + (String.valueOf(error.getMessage()).contains("escape")
                  ? ", and a path takes / for each backslash"
                  : ""));
    }
    if (toml.isEmpty()) {
      throw new InputException(
          source + ": holds no settings; save it again, or start from a copy of one that works");
    }
    return of(source, toml);
  }

  private static Settings of(String source, TomlTable toml) {
    Settings settings = new Settings(source);
    for (List<String> path : toml.keyPathSet()) {
      String key = String.join(".", path);
      TomlPosition position = toml.inputPositionOf(path);
      settings.values.put(key, unwrap(Objects.requireNonNull(toml.get(path))));
      settings.lines.put(key, position == null ? 1 : position.line());
    }
    return settings;
  }

  private static Object unwrap(Object value) {
    return value instanceof TomlArray array
        ? array.toList().stream().map(Settings::unwrap).toList()
        : value;
  }

  /** Reads a JSON object. */
  public static Settings json(String source, byte[] content) {
    Settings settings = new Settings(source);
    try {
      settings.flatten("", Json.parse(new String(content, StandardCharsets.UTF_8)));
    } catch (JacksonException e) {
      throw new InputException(source + ": not valid JSON; send one object, such as {}", e);
    }
    return settings;
  }

  /** Reads one of luxrig's own JSON formats, up to the version {@code newest}. */
  public static Settings json(String source, byte[] content, String format, int newest) {
    Settings settings = new Settings(source);
    try {
      settings.flatten("", Json.parse(TextDecoding.decode(content)));
    } catch (JacksonException e) {
      JsonLocation place = e.getLocation();
      throw new InputException(
          "%s:%d: not valid JSON, so not a whole %s file; make it again, or restore it"
              .formatted(source, place == null ? 1 : place.getLineNr(), format),
          e);
    }
    if (!format.equals(settings.values.get("format"))) {
      throw new InputException(source + ": not a " + format + " file; name one that luxrig wrote");
    }
    settings.checkVersion(newest);
    return settings;
  }

  private void flatten(String key, @Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      map.forEach((name, inner) -> flatten(key.isEmpty() ? "" + name : key + "." + name, inner));
    } else if (value != null) {
      values.put(key, value);
    }
  }

  /** Reads the {@code key=value,key=value} after the colon of a spec. */
  public static Settings spec(String spec) {
    Settings settings = new Settings(spec);
    String[] halves = spec.split(":", 2);
    if (halves.length == 2 && !halves[1].isBlank()) {
      for (String item : halves[1].split(",", -1)) {
        String[] pair = item.split("=", 2);
        if (pair.length < 2 || pair[0].isBlank()) {
          throw new InputException(spec + ": '" + item + "' is not of the form key=value");
        }
        if (settings.values.put(pair[0].strip(), pair[1].strip()) != null) {
          throw settings.error(pair[0].strip(), "is given twice; keep one");
        }
      }
    }
    return settings;
  }

  /** Refuses a file whose {@code version} is of a later luxrig. */
  public void checkVersion(int newest) {
    if (integer("version", 1, 1, Integer.MAX_VALUE) > newest) {
      throw error(
          "version", "is newer than the " + newest + " that this luxrig reads; upgrade luxrig");
    }
  }

  public String source() {
    return source;
  }

  public boolean has(String key) {
    asked.add(key);
    return values.containsKey(key);
  }

  private Object value(String key) {
    Object value = has(key) ? values.get(key) : null;
    if (value == null) {
      throw error(key, "is missing; add it");
    }
    return value;
  }

  public String text(String key) {
    if (value(key) instanceof String text) {
      return text;
    }
    throw wrong(key, "text in quotes");
  }

  public List<String> texts(String key) {
    return has(key) ? list(key, value(key)).stream().map(String::valueOf).toList() : List.of();
  }

  /** One of {@code choices}, the first by default. */
  public String choice(String key, List<String> choices) {
    String choice = has(key) ? value(key).toString().toLowerCase(Locale.ROOT) : choices.get(0);
    if (!choices.contains(choice)) {
      throw wrong(key, "one of " + String.join(", ", choices));
    }
    return choice;
  }

  public boolean flag(String key) {
    return choice(key, List.of("false", "true")).equals("true");
  }

  public double number(String key) {
    return quantity(key, "", Double.NaN, -Double.MAX_VALUE, Double.MAX_VALUE);
  }

  public double number(String key, double fallback, double least, double most) {
    return quantity(key, "", fallback, least, most);
  }

  /**
   * A number, or text with a prefix and a unit such as {@code "2 MHz"}.
   *
   * @param fallback the default, or NaN if the key must be there
   */
  public double quantity(String key, String unit, double fallback, double least, double most) {
    if (!has(key) && !Double.isNaN(fallback)) {
      return fallback;
    }
    double number = Quantities.withUnit(value(key).toString(), unit).orElse(Double.NaN);
    if (!(number >= least && number <= most)) {
      boolean bounded = most < Double.MAX_VALUE;
      throw wrong(
          key,
          "a number" + (bounded ? " from " + show(least, unit) + " to " + show(most, unit) : ""));
    }
    return number;
  }

  private static String show(double bound, String unit) {
    return unit.isEmpty() ? Quantities.digits(bound, 10) : Quantities.show(bound, unit);
  }

  public int integer(String key, int fallback, int least, int most) {
    double number = number(key, fallback, least, most);
    if (number != Math.rint(number)) {
      throw wrong(key, "a whole number");
    }
    return (int) number;
  }

  /** A whole number of up to 64 bits. */
  public long seed(String key, long fallback) {
    Object value = has(key) ? value(key) : fallback;
    if (value instanceof Long || value instanceof Integer) {
      return ((Number) value).longValue();
    }
    if (value instanceof String text
        && text.matches("[-+]?\\d{1,19}")
        && new BigInteger(text).bitLength() < Long.SIZE) {
      return Long.parseLong(text);
    }
    throw wrong(key, "a whole number");
  }

  public double[] numbers(String key) {
    return numbersIn(key, value(key));
  }

  /** The taps of a response. */
  public double[] taps(String key) {
    double[] taps = numbers(key);
    if (Arrays.stream(taps).allMatch(tap -> tap == 0)) {
      throw error(key, "are all zero, so no light arrives; give at least one that is not");
    }
    return taps;
  }

  /** A response, from the keys {@code taps} and {@code precursors} after a prefix. */
  public Fir response(String prefix) {
    return new Fir(taps(prefix + "taps"), integer(prefix + "precursors", 0, -4096, 4096));
  }

  /** The JSON objects in a list. */
  public List<Settings> tables(String key) {
    List<Settings> tables = new ArrayList<>();
    for (Object item : list(key, value(key))) {
      Settings table = new Settings(source + ": " + key);
      table.flatten("", item);
      tables.add(table);
    }
    return tables;
  }

  /** The tables of a TOML file that each begin with {@code [[key]]}. */
  public List<Settings> sections(String key) {
    if (!has(key)) {
      return List.of();
    }
    if (!(value(key) instanceof List<?> items
        && items.stream().allMatch(TomlTable.class::isInstance))) {
      throw error(key, "must be tables, each under a line [[" + key + "]]");
    }
    List<Settings> sections = items.stream().map(item -> of(source, (TomlTable) item)).toList();
    sections.forEach(
        section ->
            section.firstLine =
                section.lines.values().stream().min(Integer::compare).orElse(lines.get(key)));
    return sections;
  }

  /** A single value of any type, as it would be typed after a flag. */
  public String word(String key) {
    if (value(key) instanceof List<?> || value(key) instanceof TomlTable) {
      throw wrong(key, "one value");
    }
    return value(key).toString();
  }

  /** The items of a list, or a single value, each as it would be typed after a flag. */
  public List<String> words(String key) {
    List<?> items = value(key) instanceof List<?> list ? list : List.of(value(key));
    if (items.isEmpty()
        || items.stream().anyMatch(item -> item instanceof List<?> || item instanceof TomlTable)) {
      throw wrong(key, "a value, or a list of one or more");
    }
    return items.stream().map(String::valueOf).toList();
  }

  /** The keys that are given, in the order of their lines. */
  public List<String> keys() {
    return values.keySet().stream()
        .sorted(Comparator.comparing(key -> lines.getOrDefault(key, 0)))
        .toList();
  }

  /** A copy with some values replaced, of which nothing has been asked yet. */
  public Settings with(Map<String, ?> others) {
    Settings copy = new Settings(source);
    copy.values.putAll(values);
    copy.values.putAll(others);
    copy.lines.putAll(lines);
    copy.firstLine = firstLine;
    return copy;
  }

  /** A copy without the keys that begin so. */
  public Settings without(String prefix) {
    Settings copy = with(Map.of());
    copy.values.keySet().removeIf(key -> key.startsWith(prefix));
    return copy;
  }

  /** Refuses any other key, before a getter can miss the one that it was meant for. */
  public void allowOnly(Collection<String> known) {
    for (String key : keys()) {
      if (!known.contains(key)) {
        throw error(key, "is not a key here. " + Names.advise(key, known));
      }
    }
  }

  /** Does something with a key's value, and puts its place in front of any complaint. */
  public <T> T at(String key, Supplier<T> use) {
    try {
      return use.get();
    } catch (InputException e) {
      String problem = String.valueOf(e.getMessage());
      throw source.isEmpty() || problem.startsWith(source + ":")
          ? e
          : new InputException(place(key) + ": " + problem, e);
    }
  }

  /** A list of lists, each of {@code width} numbers. */
  public List<double[]> rows(String key, int width) {
    List<double[]> rows = list(key, value(key)).stream().map(row -> numbersIn(key, row)).toList();
    if (rows.stream().anyMatch(row -> row.length != width)) {
      throw wrong(key, "a list of lists, each of " + width + " numbers");
    }
    return rows;
  }

  private double[] numbersIn(String key, Object value) {
    List<?> items = list(key, value);
    if (items.isEmpty()
        || !items.stream()
            .allMatch(i -> i instanceof Number n && Double.isFinite(n.doubleValue()))) {
      throw wrong(key, "a list of numbers");
    }
    return items.stream().mapToDouble(item -> ((Number) item).doubleValue()).toArray();
  }

  private List<?> list(String key, Object value) {
    if (value instanceof List<?> list) {
      return list;
    }
    throw wrong(key, "a list in square brackets");
  }

  /** Refuses any key that no getter has asked for, which is how a misspelt one shows. */
  public void rejectUnknown() {
    for (String key : values.keySet()) {
      if (!asked.contains(key)) {
        throw error(key, "is not a key here. " + Names.advise(key, asked));
      }
    }
  }

  private InputException wrong(String key, String wanted) {
    String shown = String.valueOf(values.get(key));
    shown = shown.length() > 60 ? shown.substring(0, 57) + "..." : shown;
    return error(key, "is " + shown + ", but must be " + wanted);
  }

  /** An error that begins with the place and the name of a key. */
  public InputException error(String key, String problem) {
    return new InputException((source.isEmpty() ? "--" : place(key) + ": ") + key + " " + problem);
  }

  /** Every value, whatever its place in the file. */
  @Override
  public String toString() {
    return new TreeMap<>(values).toString();
  }

  private String place(String key) {
    Integer line = lines.getOrDefault(key, firstLine);
    return source + (line == null ? "" : ":" + line);
  }
}
