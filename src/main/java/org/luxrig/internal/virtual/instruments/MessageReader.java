package org.luxrig.internal.virtual.instruments;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the ends of messages in a raw TCP stream, which has no END signal. */
final class MessageReader {
  /** More than any model's memory takes. */
  private static final int LONGEST_MESSAGE = 1 << 25;

  private static final int PAUSE_MILLIS = 100;
  private static final int LOOK_AHEAD = 7;
  private static final Pattern LENGTH = Pattern.compile("(?i)LENGTH,\\s*(\\d{1,8})B?,");

  /** Narrow enough that waveform data almost never match it. */
  private static final Pattern NEXT_COMMAND =
      Pattern.compile("(?i)\\*(IDN|OPC|CLS|RST|ESR|STB|TRG|WAI)|:?(C[12]:[A-Z]{3}|SYST|WVDT|CHDR)");

  private final Socket socket;
  private final InputStream input;
  private final Syntax syntax;
  private StringBuilder message = new StringBuilder();
  private boolean inData;

  MessageReader(Socket socket, Syntax syntax) throws IOException {
    this.socket = socket;
    this.syntax = syntax;
    input = new BufferedInputStream(socket.getInputStream());
  }

  /**
   * Reads a message with its terminator.
   *
   * @throws IOException when the client has gone, or sends more than an instrument can hold
   */
  String next() throws IOException {
    message = new StringBuilder();
    char quote = 0;
    while (true) {
      char next = take();
      if (next == '\n') {
        quote = 0;
        if (endsWith(syntax.terminator())) {
          return message.toString();
        }
      } else if (quote != 0) {
        quote = next == quote ? 0 : quote;
      } else if (next == '"' || next == '\'') {
        quote = next;
      } else if (next == '#') {
        takeBlock();
      } else if (syntax == Syntax.SIGLENT
          && endsWith("WAVEDATA,")
          && MessageParser.BARE_UPLOAD.matcher(message).find()) {
        takeBareData();
        return message.toString();
      }
    }
  }

  /** Whether the stream ended in the middle of a waveform, as a block, bare or as a list. */
  boolean endedInUpload() {
    return inData || Pattern.compile("(?i)DATA\\S*\\s|WVDT\\s").matcher(message).find();
  }

  private boolean endsWith(String text) {
    return message.length() >= text.length()
        && message.substring(message.length() - text.length()).equalsIgnoreCase(text);
  }

  private char take() throws IOException {
    if (message.length() >= LONGEST_MESSAGE) {
      throw new IOException("the message is too long");
    }
    int next = input.read();
    if (next < 0) {
      throw new EOFException();
    }
    message.append((char) next);
    return (char) next;
  }

  private void takeUpTo(int length) throws IOException {
    while (message.length() < length) {
      take();
    }
  }

  private void takeBlock() throws IOException {
    int start = message.length() - 1;
    int end = -1;
    for (int digits = 0; end < 0 && digits < 10 && isDigitNext(); digits++) {
      take();
      end = MessageParser.blockEnd(message, start);
    }
    inData = true;
    takeUpTo(end);
    inData = false;
  }

  private boolean isDigitNext() throws IOException {
    input.mark(1);
    int next = input.read();
    input.reset();
    return next >= '0' && next <= '9';
  }

  /**
   * Bare data can hold LF, so one ends them only before a command, or a pause after whole words.
   */
  private void takeBareData() throws IOException {
    int start = message.length();
    Matcher length = LENGTH.matcher(message.toString());
    boolean counted = length.find();
    inData = true;
    takeUpTo(start + (counted ? Integer.parseInt(length.group(1)) : 0));
    while (inData) {
      if (take() == '\n') {
        String ahead = counted ? "" : peek();
        boolean wholeWords = (message.length() - 1 - start) % 2 == 0;
        inData =
            !(counted
                || (ahead.isEmpty() && wholeWords)
                || NEXT_COMMAND.matcher(ahead).lookingAt());
      }
    }
  }

  /** The next few bytes, or as many as come before a pause. They stay in the stream. */
  private String peek() throws IOException {
    StringBuilder ahead = new StringBuilder();
    input.mark(LOOK_AHEAD);
    socket.setSoTimeout(PAUSE_MILLIS);
    try {
      while (ahead.length() < LOOK_AHEAD && !NEXT_COMMAND.matcher(ahead).lookingAt()) {
        int next = input.read();
        if (next < 0) {
          break;
        }
        ahead.append((char) next);
      }
      return ahead.toString();
    } catch (SocketTimeoutException pause) {
      return ahead.toString();
    } finally {
      socket.setSoTimeout(0);
      input.reset();
    }
  }
}
