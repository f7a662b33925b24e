package org.luxrig.internal.scpi;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.format.Names;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;

/**
 * The commands and the data format of one family of instruments, read from a TOML file that
 * docs/dialects.md describes.
 */
final class Dialect {
  /** What stands for a value within a command. */
  static final Pattern PLACEHOLDER = Pattern.compile("\\{([^{}]*)}");

  private static final int VERSION = 1;
  private static final String BASED_ON = "based-on";
  private static final String COMMANDS = "commands.";
  private static final String VALUES = "values.";
  private static final List<String> QUERY_KEYS = List.of("ask", "field", "after", "matches");

  /** The dialect's own file, and then those that it is based on. */
  private final List<Settings> files = new ArrayList<>();

  private final Map<String, Query> queries = new HashMap<>();
  private final Map<String, Formula> formulae = new HashMap<>();
  private final InstrumentRole role;

  private Dialect(InstrumentRole role, Settings own) {
    this.role = role;
    files.add(own);
    for (Settings file = own; file.has(BASED_ON); files.add(file)) {
      file = shippedFile(file.choice(BASED_ON, role.shippedDialects()));
    }
    files.forEach(this::readKeys);
    role.requiredKeys().stream()
        .filter(key -> !has(key) && !hasValue(key.replace(VALUES, "")))
        .findFirst()
        .ifPresent(
            key -> {
              throw own.error(key, "is missing from this " + role.table() + "'s dialect; add it");
            });
    files.forEach(this::checkNames);
    pattern(fileWith("identity"), "identity");
    if (numbers("codes").length != 2 || numbers("codes")[0] >= numbers("codes")[1]) {
      throw error("codes", "must be the lowest code and the highest, such as [0, 255]");
    }
    if (encoding() == SampleEncoding.TEXT && role == InstrumentRole.SCOPE) {
      throw error("encoding", "must be binary for an oscilloscope");
    }
  }

  private static Settings shippedFile(String name) {
    byte[] content = Storage.shipped("rigs/dialects", name, ".toml").orElseThrow();
    return Settings.toml("rigs/dialects/" + name + ".toml", content);
  }

  static Dialect shipped(InstrumentRole role, String name) {
    return new Dialect(role, shippedFile(name));
  }

  static Dialect read(InstrumentRole role, Path file) {
    return new Dialect(role, Settings.toml(file.toString(), Storage.read(file)));
  }

  /** The shipped dialect of an instrument that gave this reply to {@code *IDN?}. */
  static Optional<Dialect> of(InstrumentRole role, String identity) {
    return role.shippedDialects().stream()
        .filter(name -> pattern(shippedFile(name), "identity").matcher(identity).find())
        .findFirst()
        .map(name -> shipped(role, name));
  }

  private static Pattern pattern(Settings file, String key) {
    try {
      return Pattern.compile(file.text(key), Pattern.CASE_INSENSITIVE);
    } catch (PatternSyntaxException e) {
      throw file.error(key, "is not a regular expression: " + e.getDescription());
    }
  }

  private void readKeys(Settings file) {
    file.checkVersion(VERSION);
    Set<String> allowed = new TreeSet<>(role.optionalKeys());
    allowed.addAll(role.requiredKeys());
    for (String key : file.keys()) {
      if (key.startsWith(VALUES)) {
        String name = key.split("\\.", -1)[1];
        allowed.add(VALUES + name);
        QUERY_KEYS.forEach(part -> allowed.add(VALUES + name + "." + part));
        if (!hasValue(name)) {
          readValue(file, name);
        }
      }
    }
    file.allowOnly(allowed);
  }

  private void readValue(Settings file, String name) {
    String key = VALUES + name;
    if (!file.has(key)) {
      queries.put(
          name,
          new Query(
              file.text(key + ".ask"),
              file.integer(key + ".field", 1, 1, 1000),
              file.has(key + ".after") ? file.text(key + ".after") : "",
              file.has(key + ".matches") ? pattern(file, key + ".matches") : null));
    } else if (file.word(key).contains("?")) {
      queries.put(name, new Query(file.word(key), 1, "", null));
    } else {
      formulae.put(name, file.at(key, () -> Formula.parse(file.word(key))));
    }
  }

  /** Refuses a name that stands for nothing now, and not halfway through setting an instrument. */
  private void checkNames(Settings file) {
    for (String key : file.keys()) {
      if (key.startsWith(COMMANDS) || key.startsWith(VALUES)) {
        Formula formula = formulae.get(key.replace(VALUES, ""));
        Stream<String> texts =
            formula != null
                ? Stream.of(formula.text())
                : file.words(key).stream()
                    .filter(text -> !key.endsWith(".matches"))
                    .flatMap(text -> PLACEHOLDER.matcher(text).results())
                    .map(found -> found.group(1));
        texts.forEach(text -> file.at(key, () -> checked(Formula.parse(text), List.of())));
      }
    }
  }

  private Formula checked(Formula formula, List<String> within) {
    for (String name : formula.names()) {
      if (within.contains(name)) {
        throw new InputException(name + " is defined by itself; give it a query or a number");
      }
      if (!hasValue(name) && !role.variables().contains(name)) {
        Set<String> known = new TreeSet<>(role.variables());
        known.addAll(queries.keySet());
        known.addAll(formulae.keySet());
        throw new InputException(name + " is not a value here. " + Names.advise(name, known));
      }
      formula(name)
          .ifPresent(
              inner -> checked(inner, Stream.concat(within.stream(), Stream.of(name)).toList()));
    }
    return formula;
  }

  private Settings fileWith(String key) {
    return files.stream().filter(file -> file.has(key)).findFirst().orElse(files.get(0));
  }

  boolean has(String key) {
    return fileWith(key).has(key);
  }

  boolean hasValue(String name) {
    return queries.containsKey(name) || formulae.containsKey(name);
  }

  boolean hasCommands(String step) {
    return has(COMMANDS + step);
  }

  /** The commands of a step, which are none if the dialect leaves it out. */
  List<String> commands(String step) {
    return words(COMMANDS + step, List.of());
  }

  List<String> words(String key, List<String> fallback) {
    return has(key) ? fileWith(key).words(key) : fallback;
  }

  Optional<Query> query(String name) {
    return Optional.ofNullable(queries.get(name));
  }

  Optional<Formula> formula(String name) {
    return Optional.ofNullable(formulae.get(name));
  }

  String name() {
    return fileWith("name").text("name");
  }

  SampleEncoding encoding() {
    List<String> keys = Stream.of(SampleEncoding.values()).map(SampleEncoding::key).toList();
    String chosen = fileWith("encoding").choice("encoding", keys);
    return Stream.of(SampleEncoding.values())
        .filter(one -> one.key().equals(chosen))
        .findFirst()
        .orElseThrow();
  }

  boolean flag(String key) {
    return fileWith(key).flag(key);
  }

  double quantity(String key, String unit, double fallback, double least, double most) {
    return fileWith(key).quantity(key, unit, fallback, least, most);
  }

  /** A number of points, which has no limit by default. */
  int points(String key) {
    return fileWith(key).integer(key, Integer.MAX_VALUE, 64, Integer.MAX_VALUE);
  }

  double[] numbers(String key) {
    return fileWith(key).numbers(key);
  }

  InputException error(String key, String problem) {
    return fileWith(key).error(key, problem);
  }
}
