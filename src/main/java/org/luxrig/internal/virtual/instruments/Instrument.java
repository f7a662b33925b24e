package org.luxrig.internal.virtual.instruments;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A virtual instrument at the level of whole messages, whatever carries them. It is thread-safe.
 */
public final class Instrument {
  private final Wiring wiring;
  private final List<Model> models;
  private final List<Dialect> dialects = new ArrayList<>();
  private final ErrorQueue errors = new ErrorQueue();
  private final Syntax syntax;
  private final CommandTable common = new CommandTable(Syntax.SCPI);

  /** Makes a generator, an oscilloscope, or one instrument that is both. */
  @FunctionalInterface
  interface Model {
    Dialect powerOn(Wiring wiring, ErrorQueue errors);
  }

  Instrument(Wiring wiring, List<Model> models) {
    this.wiring = wiring;
    this.models = models;
    models.forEach(model -> dialects.add(model.powerOn(wiring, errors)));
    syntax = dialects.get(0).syntax();
    common.query("*IDN", dialects.get(0)::identity);
    common.event("*CLS", errors::clear);
    common.event("*WAI", () -> {});
    common.event("*OPC", errors::completeOperation);
    common.query("*OPC", () -> 1);
    common.query("*TST", () -> 0);
    common.query("*ESR", errors::takeStatus);
    common.query("*STB", () -> errors.isEmpty() ? 0 : 4);
    if (syntax != Syntax.TEKTRONIX) {
      common.query("SYSTem:ERRor[:NEXT]", () -> errors.next().entry());
    }
  }

  Syntax syntax() {
    return syntax;
  }

  /**
   * Executes one whole message, with or without its terminator.
   *
   * @return the reply with its terminator, or no bytes if the message has no query that is known
   */
  public byte[] exchange(byte[] message) {
    List<String> replies = new ArrayList<>();
    List<Command> commands =
        MessageParser.parse(new String(message, StandardCharsets.ISO_8859_1), syntax);
    synchronized (wiring) {
      for (Command command : commands) {
        try {
          execute(command).filter(reply -> command.isQuery()).ifPresent(replies::add);
        } catch (ScpiException e) {
          errors.add(e);
          e.reply().ifPresent(replies::add);
          wiring.log.addError(e, command);
        }
      }
    }
    return replies.isEmpty()
        ? new byte[0]
        : (String.join(";", replies) + syntax.terminator()).getBytes(StandardCharsets.ISO_8859_1);
  }

  private Optional<String> execute(Command command) {
    if (dialects.get(0).misses(command) || reset(command)) {
      return Optional.empty();
    }
    for (Dialect dialect : dialects) {
      Optional<String> data = dialect.commands.find(command).map(known -> known.apply(command));
      if (data.isPresent()) {
        if (command.isQuery()) {
          return Optional.of(dialect.reply(command, data.get()));
        }
        dialect.afterSetting(command);
        return data;
      }
    }
    return Optional.of(
        common.find(command).orElseThrow(ScpiException::undefinedHeader).apply(command));
  }

  private boolean reset(Command command) {
    boolean any = false;
    for (int i = 0; i < dialects.size() && !command.isQuery(); i++) {
      if (Mnemonics.matches(dialects.get(i).resetHeader(), command.header(), false)) {
        dialects.set(i, models.get(i).powerOn(wiring, errors));
        any = true;
      }
    }
    return any;
  }
}
