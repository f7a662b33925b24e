package org.luxrig.internal.virtual.instruments;

/** One model's commands and their settings. A reset replaces it with a new one. */
abstract class Dialect {
  final CommandTable commands;
  private final String identity;
  private final Syntax syntax;

  Dialect(String identity, Syntax syntax) {
    this.identity = identity;
    this.syntax = syntax;
    commands = new CommandTable(syntax);
  }

  final String identity() {
    return identity;
  }

  final Syntax syntax() {
    return syntax;
  }

  /** The headers that restore this dialect's settings. */
  String resetHeader() {
    return "*RST";
  }

  /** Sees each command first, and returns whether the instrument misses it. */
  boolean misses(Command command) {
    return false;
  }

  /** Runs after each valid command that is not a query. */
  abstract void afterSetting(Command command);

  /** The reply to a query, given its data. */
  String reply(Command command, String data) {
    return data;
  }
}
