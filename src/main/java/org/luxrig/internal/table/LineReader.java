package org.luxrig.internal.table;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;

/** Steps through the lines of a text of any size, without making a string of each. */
public final class LineReader implements Closeable {
  private final TableSource source;
  private final Reader reader;
  private char[] buffer = new char[1 << 16];
  private int filled;
  private int next;
  private int from;
  private int to;
  private long number;
  private boolean ended;

  public LineReader(TableSource source, Charset charset) {
    this.source = source;
    reader = new InputStreamReader(source.open(), charset);
  }

  /** Moves to the next line, if there is one. */
  public boolean advance() throws IOException {
    int length = 0;
    do {
      int at = next + length;
      while (at < filled && buffer[at] != '\n' && buffer[at] != '\r') {
        at++;
      }
      length = at - next;
    } while (next + length == filled && fill());
    ended = next + length < filled;
    if (!ended && length == 0) {
      return false;
    }
    int taken = length + (ended ? breakLength(length) : 0);
    from = next;
    to = next + length;
    next += taken;
    number++;
    return true;
  }

  /** CR CR LF is one break: it is what CR LF becomes when it is converted once more. */
  private int breakLength(int offset) throws IOException {
    for (int i = 0; i < 3; i++) {
      if (next + offset + i == filled && !fill()) {
        break;
      }
      char c = buffer[next + offset + i];
      if (c != '\r') {
        return c == '\n' ? i + 1 : 1;
      }
    }
    return 1;
  }

  private boolean fill() throws IOException {
    System.arraycopy(buffer, next, buffer, 0, filled - next);
    filled -= next;
    next = 0;
    if (filled == buffer.length) {
      if (filled >= SizeLimits.LINE_CHARACTERS) {
        throw SizeLimits.beyond(
            source.path() + ":" + (number + 1), SizeLimits.LINE_CHARACTERS, "characters in a line");
      }
      buffer = Arrays.copyOf(buffer, 2 * filled);
    }
    int read = reader.read(buffer, filled, buffer.length - filled);
    filled += Math.max(0, read);
    return read > 0;
  }

  /** Holds the line, from {@link #from()} to {@link #to()}, until the next is read. */
  char[] characters() {
    return buffer;
  }

  public int from() {
    return from;
  }

  public int to() {
    return to;
  }

  /** Counted from 1. */
  long number() {
    return number;
  }

  /** Whether a line break follows the line. */
  boolean ended() {
    return ended;
  }

  /** The line, with plain digits, signs and spaces for their typographic forms. */
  public String text() {
    return TextDecoding.plain(new String(buffer, from, to - from));
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
