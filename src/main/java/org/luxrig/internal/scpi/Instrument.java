package org.luxrig.internal.scpi;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.RigException;
import org.luxrig.format.Quantities;

/** A connected instrument, which is given the steps of its dialect and asked for its values. */
final class Instrument {
  private static final Pattern ERROR = Pattern.compile("([-+]?\\d{1,9})\\s*(,\\s*\"[^\"]*\"|$)");
  private static final int LONGEST_ERROR_QUEUE = 64;
  private static final long LONGEST_POLL_NANOS = 50_000_000;
  private static final int DIGITS = 12;

  private final Connection connection;
  private final String identity;
  private final Dialect dialect;
  private final String ending;
  private final Map<String, Object> variables = new HashMap<>();

  /** Replies since the last command, so that the fields of one preamble take one query. */
  private final Map<String, String> replies = new HashMap<>();

  Instrument(Connection connection, String identity, Dialect dialect) {
    this.connection = connection;
    this.identity = identity;
    this.dialect = dialect;
    ending = dialect.flag("crlf") ? Connection.CR_LF : "\n";
  }

  /** Asks an instrument what it is, and takes its dialect unless the user has chosen one. */
  static Instrument identify(Connection connection, InstrumentRole role, @Nullable Dialect chosen) {
    String identity = connection.ask("*IDN?" + Connection.CR_LF, connection.timeout());
    Dialect dialect =
        Optional.ofNullable(chosen)
            .or(() -> Dialect.of(role, identity))
            .orElseThrow(() -> connection.failure(unknownModel(role, identity)));
    Instrument instrument = new Instrument(connection, identity, dialect);
    instrument.send("*CLS");
    return instrument;
  }

  private static String unknownModel(InstrumentRole role, String identity) {
    for (InstrumentRole other : InstrumentRole.values()) {
      if (Dialect.of(other, identity).isPresent()) {
        return "%s is a %s. Swap the two addresses in the rig file"
            .formatted(Connection.shown(identity), other.table());
      }
    }
    return ("%s is an unknown model. If it takes the commands of a known one, set %s.dialect to one"
            + " of %s. Otherwise set that to a dialect file of your own (docs/dialects.md)")
        .formatted(
            Connection.shown(identity), role.table(), String.join(", ", role.shippedDialects()));
  }

  /** The same instrument, with the same values, over another connection. */
  Instrument over(Connection other) {
    Instrument copy = new Instrument(other, identity, dialect);
    copy.variables.putAll(variables);
    return copy;
  }

  Connection connection() {
    return connection;
  }

  String identity() {
    return identity;
  }

  Dialect dialect() {
    return dialect;
  }

  /** Sets a value that commands and formulae may name: a number, or text for a command. */
  Instrument set(String name, Object value) {
    variables.put(name, value);
    return this;
  }

  /** Sends the commands of a step of the dialect. */
  void run(String step) {
    dialect.commands(step).forEach(this::send);
  }

  /** Sends a step's commands, with data in place of {@code {data}} or {@code {block}}. */
  void run(String step, byte[] data) {
    String length = String.valueOf(data.length);
    String text = new String(data, StandardCharsets.ISO_8859_1);
    set("data", text).set("block", "#" + length.length() + length + text).run(step);
  }

  private void send(String command) {
    replies.clear();
    connection.send(expand(command) + ending);
  }

  /** Sends a step's commands, of which the last is a query for a block, and returns its data. */
  byte[] fetch(String step) {
    List<String> commands = dialect.commands(step);
    commands.subList(0, commands.size() - 1).forEach(this::send);
    return connection.askBlock(expand(commands.get(commands.size() - 1)) + ending);
  }

  private String expand(String command) {
    StringBuilder text = new StringBuilder();
    Matcher place = Dialect.PLACEHOLDER.matcher(command);
    int end = 0;
    for (; place.find(); end = place.end()) {
      text.append(command, end, place.start());
      text.append(
          variables.get(place.group(1)) instanceof String words
              ? words
              : Quantities.digits(evaluate(Formula.parse(place.group(1))), DIGITS));
    }
    return text.append(command, end, command.length()).toString();
  }

  private double evaluate(Formula formula) {
    double value = formula.evaluate(this::value);
    if (!Double.isFinite(value)) {
      throw failure("its replies give '" + formula.text() + "' no value. Check its dialect");
    }
    return value;
  }

  /** A value of the dialect, for which the instrument is asked if need be. */
  double value(String name) {
    Optional<Query> query = dialect.query(name);
    if (query.isPresent()) {
      String asked = expand(query.get().ask());
      String reply = replies.computeIfAbsent(asked, this::ask);
      return query
          .get()
          .in(reply)
          .orElseThrow(
              () ->
                  failure(
                      "its reply to %s is %s, where %s was expected. Check its dialect"
                          .formatted(Connection.shown(asked), Connection.shown(reply), name)));
    }
    Optional<Formula> formula = dialect.formula(name);
    if (formula.isPresent()) {
      return evaluate(formula.get());
    }
    if (variables.get(name) instanceof Number number) {
      return number.doubleValue();
    }
    throw new InputException(
        "the dialect %s uses %s before it has a value; move that command to a later step"
            .formatted(dialect.name(), name));
  }

  private String ask(String query) {
    return connection.ask(query + ending, connection.timeout());
  }

  /** Asks again and again until a condition holds, and returns whether it did in time. */
  boolean await(BooleanSupplier condition, double seconds) {
    long began = System.nanoTime();
    for (long waited = 0; ; waited = System.nanoTime() - began) {
      replies.clear();
      if (condition.getAsBoolean()) {
        return true;
      }
      if (waited > seconds * 1e9) {
        return false;
      }
      LockSupport.parkNanos(Math.min(LONGEST_POLL_NANOS, waited / 2 + 200_000));
    }
  }

  /** Waits until earlier commands have taken effect, for some seconds beyond the usual timeout. */
  void awaitCompletion(double extraSeconds) {
    Duration wait = connection.timeout().plusMillis((long) (1e3 * extraSeconds));
    if (!await(() -> connection.ask("*OPC?" + ending, wait).endsWith("1"), wait.toMillis() / 1e3)) {
      throw failure("it stays busy. Switch it off and on, or raise timeout in the rig file");
    }
  }

  double timeoutSeconds() {
    return connection.timeout().toMillis() / 1e3;
  }

  /** Empties the error queue, and returns the errors that the dialect does not ignore. */
  List<String> errors() {
    List<String> ignored = dialect.words("ignored-errors", List.of());
    Set<String> errors = new LinkedHashSet<>();
    boolean more = true;
    for (int asked = 0; more && asked < LONGEST_ERROR_QUEUE; asked++) {
      String reply = "";
      for (String query : dialect.words("ask-errors", List.of("SYST:ERR?"))) {
        reply = ask(query);
      }
      more = false;
      for (MatchResult error : ERROR.matcher(reply).results().toList()) {
        int code = Integer.parseInt(error.group(1));
        more = code != 0;
        if (more && !ignored.contains(String.valueOf(code))) {
          errors.add(Connection.shown(error.group()));
        }
      }
    }
    return List.copyOf(errors);
  }

  void checkErrors(String doing) {
    List<String> errors = errors();
    if (!errors.isEmpty()) {
      throw failure(
          ("while %s, it reported %s. Check the rig file's channel. If that is right, the dialect"
                  + " %s does not fit this model or its firmware (docs/dialects.md)")
              .formatted(doing, String.join(" and ", errors), dialect.name()));
    }
  }

  RigException failure(String problem) {
    return connection.failure(problem);
  }
}
