package org.luxrig.format;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.signal.Estimate;

/** A JSON object under construction, with its fields in the order in which they were put. */
public final class Json {
  /** Jackson takes a fifth of a second to load, and many commands never need it. */
  private static final class Lazy {
    private static final JsonMapper MAPPER =
        JsonMapper.builder()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .build();
  }

  private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

  static @Nullable Object parse(String text) throws JsonProcessingException {
    return text.isBlank() ? null : Lazy.MAPPER.readValue(text, Object.class);
  }

  static JsonNode tree(String text) throws JsonProcessingException {
    return Lazy.MAPPER.readTree(text);
  }

  /** A record as text, under the names of its components. Those names are then a file format. */
  public static String stored(Record value) {
    try {
      return Lazy.MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The record that {@link #stored} wrote to {@code source}. */
  public static <T extends Record> T restored(Object source, String text, Class<T> type) {
    try {
      return Lazy.MAPPER.readValue(text, type);
    } catch (JsonProcessingException e) {
      throw new InputException(
          source + ": damaged (" + e.getOriginalMessage() + "); restore it from a copy", e);
    }
  }

  /** Puts text, a number, an array, an object or a list. What is absent or not finite is null. */
  public Json put(String name, @Nullable Object value) {
    fields.put(name, plain(value));
    return this;
  }

  /** Puts {@code name}, {@code nameLow} and {@code nameHigh}. */
  public Json putInterval(String name, @Nullable Estimate estimate) {
    return put(name, estimate == null ? null : estimate.value())
        .put(name + "Low", estimate == null ? null : estimate.low())
        .put(name + "High", estimate == null ? null : estimate.high());
  }

  /** Takes a field away, if it is there. */
  public Json remove(String name) {
    fields.remove(name);
    return this;
  }

  /** The value of a field, or null. */
  public @Nullable Object get(String name) {
    return fields.get(name);
  }

  public Json putAll(Json other) {
    fields.putAll(other.fields);
    return this;
  }

  private static @Nullable Object plain(@Nullable Object value) {
    if (value instanceof Json json) {
      return json.fields;
    }
    if (value instanceof List<?> list) {
      return list.stream().map(Json::plain).toList();
    }
    if (value instanceof OptionalDouble optional) {
      return optional.isPresent() ? plain(optional.getAsDouble()) : null;
    }
    return value instanceof Double number && !Double.isFinite(number) ? null : value;
  }

  /**
   * Writes objects as a CSV table, with the numbers of a list parted by spaces. Text is quoted, and
   * marked with an apostrophe where a spreadsheet would run it as a formula.
   */
  public static String toCsv(List<Json> rows) {
    List<String> names =
        rows.stream().flatMap(row -> row.fields.keySet().stream()).distinct().toList();
    StringBuilder csv =
        new StringBuilder(
            names.stream()
                .map(name -> name.matches("[A-Za-z][\\w.-]*") ? name : cell(name))
                .collect(Collectors.joining(",", "", "\n")));
    for (Json row : rows) {
      csv.append(
          names.stream().map(name -> cell(row.fields.get(name))).collect(Collectors.joining(",")));
      csv.append('\n');
    }
    return csv.toString();
  }

  static String cell(@Nullable Object value) {
    if (value instanceof String text) {
      return '"' + text.replaceFirst("^(?=[-=+@\t\r])", "'").replace("\"", "\"\"") + '"';
    }
    if (value instanceof Map<?, ?>
        || (value instanceof List<?> items && items.stream().anyMatch(Map.class::isInstance))) {
      return cell(Lazy.MAPPER.valueToTree(value).toString());
    }
    if (value instanceof double[] numbers) {
      return cell(Arrays.stream(numbers).boxed().toList());
    }
    return value instanceof List<?> list
        ? list.stream().map(Json::cell).collect(Collectors.joining(" "))
        : value == null ? "" : value.toString();
  }

  @Override
  public String toString() {
    DefaultPrettyPrinter printer =
        new DefaultPrettyPrinter(
                Separators.createDefaultInstance()
                    .withObjectFieldValueSpacing(Separators.Spacing.AFTER))
            .withObjectIndenter(new DefaultIndenter("  ", "\n"));
    try {
      return Lazy.MAPPER.writer(printer).writeValueAsString(fields);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
