package org.luxrig.internal.scpi;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.luxrig.RigException;
import org.luxrig.format.Quantities;

/**
 * Exchanges lines and IEEE 488.2 blocks with one instrument. After any failure it is broken, since
 * a late reply would be taken for the answer to the next question.
 */
final class Connection implements AutoCloseable {
  /** Some instruments want this ending, and the others take the carriage return for a space. */
  static final String CR_LF = "\r\n";

  private static final int BUFFER_BYTES = 1 << 20;
  private static final int LONGEST_LINE = 1 << 16;
  private static final int LONGEST_BLOCK = 1 << 28;
  private static final int LONGEST_SHOWN = 60;
  private static final String SLOW =
      "Check that no other program is using it. If it is just slow, raise timeout in the rig file";

  private final String name;
  private final VisaAddress address;
  private final Duration timeout;
  private final Transport transport;
  private final ByteBuffer received = ByteBuffer.allocate(BUFFER_BYTES).limit(0);
  private volatile boolean broken;

  /**
   * Connects.
   *
   * @param role what to call the instrument in messages
   */
  Connection(String role, VisaAddress address, Duration timeout) {
    name = role + " at " + address.text();
    this.address = address;
    this.timeout = timeout;
    try {
      transport = address.opener().open(timeout);
    } catch (IOException e) {
      String cause = e instanceof UnknownHostException ? "no such host" : e.getMessage();
      throw new RigException(
          ("%s: cannot connect (%s). Check that it is switched on and plugged in, that its remote"
                  + " interface is enabled, and that the rig file has the address that its own menu"
                  + " shows. Raw TCP is on port 5025 for Keysight and Siglent, 5555 for Rigol, 4000"
                  + " for Tektronix and 5000 for a Red Pitaya")
              .formatted(name, cause),
          e);
    }
  }

  VisaAddress address() {
    return address;
  }

  Duration timeout() {
    return timeout;
  }

  boolean marksEnds() {
    return transport.marksEnds();
  }

  synchronized void send(byte[] message) {
    if (broken) {
      throw failure("the connection is closed. Run the command again");
    }
    try {
      transport.write(message);
    } catch (IOException e) {
      throw dropped(e);
    }
  }

  void send(String message) {
    send(message.getBytes(StandardCharsets.ISO_8859_1));
  }

  /** Sends a query with its ending, and returns the reply without. */
  synchronized String ask(String query, Duration wait) {
    send(query);
    try {
      String line = "";
      // Some instruments end a block with two line feeds.
      while (line.isEmpty()) {
        line = readUntil('\n', wait).strip();
      }
      return line;
    } catch (IOException e) {
      throw unanswered(query, wait, e);
    }
  }

  /** Sends a query, and returns the data of the block that answers it. */
  synchronized byte[] askBlock(String query) {
    send(query);
    int length;
    try {
      readUntil('#', timeout);
      String count = text(next(timeout) - '0');
      length = count.matches("\\d+") ? Integer.parseInt(count) : -1;
    } catch (IOException e) {
      throw unanswered(query, timeout, e);
    }
    if (length < 0 || length > LONGEST_BLOCK) {
      throw broke("its reply to " + shown(query) + " is not a block of data. Check its dialect");
    }
    ByteBuffer data = ByteBuffer.allocate(length);
    try {
      while (data.hasRemaining()) {
        fill(timeout);
        int count = Math.min(data.remaining(), received.remaining());
        data.put(received.array(), received.position(), count);
        received.position(received.position() + count);
      }
      readUntil('\n', timeout);
    } catch (InterruptedIOException e) {
      throw broke(
          ("a short block: its reply to %s stopped after %d of %d bytes. Check the cable, and run"
                  + " the command again. Over USB, try the network instead")
              .formatted(shown(query), data.position(), length));
    } catch (IOException e) {
      throw dropped(e);
    }
    return data.array();
  }

  private String text(int length) throws IOException {
    StringBuilder text = new StringBuilder();
    while (length <= 9 && text.length() < length) {
      text.append(next(timeout));
    }
    return text.toString();
  }

  private String readUntil(char end, Duration wait) throws IOException {
    StringBuilder text = new StringBuilder();
    for (char one = next(wait); one != end; one = next(wait)) {
      if (text.append(one).length() > LONGEST_LINE) {
        throw broke("its reply does not end. Check that this is an instrument's SCPI port");
      }
    }
    return text.toString();
  }

  private char next(Duration wait) throws IOException {
    fill(wait);
    return (char) Byte.toUnsignedInt(received.get());
  }

  private void fill(Duration wait) throws IOException {
    if (!received.hasRemaining()) {
      int count = transport.read(received.array(), wait);
      received.clear().limit(count);
    }
  }

  /** An instrument's words, made safe and short for a message. */
  static String shown(String text) {
    String plain = text.strip().replaceAll("[^ -~]", "?");
    return "'"
        + (plain.length() > LONGEST_SHOWN ? plain.substring(0, LONGEST_SHOWN) + "..." : plain)
        + "'";
  }

  private RigException unanswered(String query, Duration wait, IOException e) {
    return e instanceof InterruptedIOException
        ? broke(
            "no reply to %s within %s. %s"
                .formatted(shown(query), Quantities.show(wait.toMillis() / 1e3, "s"), SLOW))
        : dropped(e);
  }

  private RigException dropped(IOException e) {
    return broke(
        "the connection was dropped (%s). Check its cable and its power, and run the command again"
            .formatted(e.getMessage()));
  }

  private RigException broke(String problem) {
    close();
    return failure(problem);
  }

  RigException failure(String problem) {
    return RigException.behindOpenPort(name + ": " + problem);
  }

  @Override
  @SuppressWarnings("EmptyCatch")
  public synchronized void close() {
    if (!broken) {
      broken = true;
      try {
        transport.close();
      } catch (IOException e) {
        // The instrument has gone, which is all that closing could achieve.
      }
    }
  }
}
