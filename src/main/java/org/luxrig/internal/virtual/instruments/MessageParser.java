package org.luxrig.internal.virtual.instruments;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a program message into its commands (IEEE 488.2, section 7). It refuses nothing. */
final class MessageParser {
  /** What precedes the bare bytes of a Siglent upload. */
  static final Pattern BARE_UPLOAD = Pattern.compile("(?i)WVDT\\s[^;\\n]{0,400}?WAVEDATA,");

  private static final Pattern BLOCK_HEADER = Pattern.compile("#([1-9])(\\d{1,9})");

  private final String message;
  private final Syntax syntax;
  private int at;

  private MessageParser(String message, Syntax syntax) {
    this.message = message;
    this.syntax = syntax;
  }

  /** Parses a whole message, with or without its terminator. */
  static List<Command> parse(String message, Syntax syntax) {
    return new MessageParser(message, syntax).commands();
  }

  /** Where the block that starts here ends, perhaps beyond the text; -1 if none starts here. */
  static int blockEnd(CharSequence text, int start) {
    Matcher header = BLOCK_HEADER.matcher(text).region(start, text.length());
    if (!header.lookingAt()) {
      return -1;
    }
    int digits = Integer.parseInt(header.group(1));
    return header.group(2).length() < digits
        ? -1
        : start + 2 + digits + Integer.parseInt(header.group(2).substring(0, digits));
  }

  private List<Command> commands() {
    List<Command> commands = new ArrayList<>();
    String path = "";
    for (; at < message.length(); at++) {
      skipSpaces();
      int start = at;
      String header = until(" \t\r\n;");
      if (!header.isEmpty()) {
        boolean isQuery = header.endsWith("?");
        header = header.substring(0, header.length() - (isQuery ? 1 : 0));
        if (!header.startsWith("*")) {
          header = header.startsWith(":") ? header.substring(1) : path + header;
          path = syntax.keepsPath() ? header.substring(0, header.lastIndexOf(':') + 1) : "";
        }
        commands.add(new Command(header, isQuery, parameters(start)));
      }
      path = isAt("\n") ? "" : path;
    }
    return commands;
  }

  private List<String> parameters(int commandStart) {
    List<String> parameters = new ArrayList<>();
    Matcher upload = BARE_UPLOAD.matcher(message);
    int dataStart =
        syntax == Syntax.SIGLENT && upload.find(commandStart) && upload.start() < at
            ? upload.end()
            : -1;
    skipSpaces();
    boolean more = at < message.length() && !isAt(";\n");
    while (more) {
      parameters.add(at == dataStart ? bareData() : parameter());
      more = isAt(",");
      at += more ? 1 : 0;
    }
    return parameters;
  }

  /** The data run to the message's end. They are whole words, so an odd LF is the terminator. */
  private String bareData() {
    boolean terminated = (message.length() - at) % 2 == 1 && message.endsWith("\n");
    String data = message.substring(at, message.length() - (terminated ? 1 : 0));
    at = message.length();
    return data;
  }

  private String parameter() {
    skipSpaces();
    int start = at;
    int blockEnd = isAt("#") ? blockEnd(message, at) : -1;
    if (blockEnd >= 0) {
      at = Math.min(blockEnd, message.length());
      // Anything but spaces after the counted bytes stays, so that the block is found invalid.
      return message.substring(start, at) + until(",;\n").strip();
    }
    if (isAt("\"'")) {
      char quote = message.charAt(at++);
      String string = until(quote + "\n");
      at += isAt(String.valueOf(quote)) ? 1 : 0;
      return string + until(",;\n").strip();
    }
    return until(",;\n").strip();
  }

  private boolean isAt(String characters) {
    return at < message.length() && characters.indexOf(message.charAt(at)) >= 0;
  }

  private void skipSpaces() {
    while (isAt(" \t\r")) {
      at++;
    }
  }

  private String until(String ends) {
    int start = at;
    while (at < message.length() && !isAt(ends)) {
      at++;
    }
    return message.substring(start, at);
  }
}
