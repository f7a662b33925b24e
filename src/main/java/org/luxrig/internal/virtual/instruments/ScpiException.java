package org.luxrig.internal.virtual.instruments;

import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An error that an instrument puts in its queue, with its SCPI number. */
final class ScpiException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int code;

  private final @Nullable String reply;

  ScpiException(int code, String text) {
    this(code, text, null);
  }

  private ScpiException(int code, @Nullable String text, @Nullable String reply) {
    super(text, null, false, false);
    this.code = code;
    this.reply = reply;
  }

  /** The same error, for a query that is answered even so. */
  ScpiException withReply(String data) {
    return new ScpiException(code, getMessage(), data);
  }

  Optional<String> reply() {
    return Optional.ofNullable(reply);
  }

  static ScpiException undefinedHeader() {
    return new ScpiException(-113, "Undefined header");
  }

  static ScpiException invalidBlock() {
    return new ScpiException(-161, "Invalid block data");
  }

  static ScpiException triggerIgnored() {
    return new ScpiException(-211, "Trigger ignored");
  }

  static ScpiException outOfRange() {
    return new ScpiException(-222, "Data out of range");
  }

  static ScpiException tooMuchData() {
    return new ScpiException(-223, "Too much data");
  }

  static ScpiException illegalValue() {
    return new ScpiException(-224, "Illegal parameter value");
  }

  int code() {
    return code;
  }

  /** As SYST:ERR? gives it. */
  String entry() {
    return String.format(Locale.ROOT, "%+d,\"%s\"", code, getMessage());
  }
}
