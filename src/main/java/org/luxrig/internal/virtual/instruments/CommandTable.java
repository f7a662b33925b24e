package org.luxrig.internal.virtual.instruments;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/** The headers that an instrument knows, written as {@link Mnemonics} reads them. */
final class CommandTable {
  private final Syntax syntax;
  private final Map<String, Function<Command, String>> actions = new LinkedHashMap<>();
  private final Map<String, Function<Command, String>> queries = new LinkedHashMap<>();

  CommandTable(Syntax syntax) {
    this.syntax = syntax;
  }

  /** What answers a command. The answer is empty unless it is a query. */
  Optional<Function<Command, String>> find(Command command) {
    return (command.isQuery() ? queries : actions)
        .entrySet().stream()
            .filter(
                one ->
                    Mnemonics.matches(one.getKey(), command.header(), syntax == Syntax.TEKTRONIX))
            .findFirst()
            .map(Map.Entry::getValue);
  }

  void action(String header, Consumer<Command> action) {
    actions.put(
        header,
        command -> {
          action.accept(command);
          return "";
        });
  }

  void event(String header, Runnable action) {
    action(header, command -> action.run());
  }

  void queryWith(String header, Function<Command, String> answer) {
    queries.put(header, answer);
  }

  void query(String header, Supplier<?> answer) {
    queryWith(
        header,
        command -> {
          Object value = answer.get();
          return value instanceof Double number ? Replies.number(number) : value.toString();
        });
  }

  void setting(String header, Supplier<?> get, Consumer<Command> set) {
    query(header, get);
    action(header, set);
  }

  void number(String header, String unit, DoubleSupplier get, DoubleConsumer set) {
    setting(header, get::getAsDouble, command -> set.accept(command.number(0, unit)));
  }

  /** A switch whose query gives 1 or 0. */
  void toggle(String header, BooleanSupplier get, Consumer<Boolean> set) {
    setting(header, () -> Replies.bit(get.getAsBoolean()), command -> set.accept(command.isOn(0)));
  }

  /** One of some keywords, which starts as the first. Returns what gives its short form. */
  Supplier<String> keyword(String header, String... forms) {
    String[] chosen = {Mnemonics.shortForm(forms[0])};
    setting(header, () -> chosen[0], command -> chosen[0] = command.choice(0, forms));
    return () -> chosen[0];
  }

  /** A switch that starts as given. Returns what gives its state. */
  BooleanSupplier flag(String header, boolean initially) {
    boolean[] on = {initially};
    toggle(header, () -> on[0], value -> on[0] = value);
    return () -> on[0];
  }
}
