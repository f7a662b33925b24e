package org.luxrig.rig.board;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.luxrig.RigException;
import org.luxrig.internal.serial.AdjustableBaud;

/** The host's end of the wire: the handshake, and commands delivered once each and in order. */
final class BoardSession {
  /** Opening a port resets an Arduino, whose bootloader then takes up to two seconds. */
  static final Duration TIMEOUT = Duration.ofSeconds(3);

  private static final int WINDOW = 64;

  private final String device;
  private final Transport transport;
  private final long timeoutNanos;
  private final long retryNanos;
  private final PacketCodec codec = new PacketCodec();
  private final byte[] buffer = new byte[1 << 16];
  private final Deque<Packet> unacknowledged = new ArrayDeque<>();
  private Status status = new Status(Status.State.IDLE, Status.Refusal.NONE, 0);
  private volatile boolean interrupted;
  private int lastSent;
  private int lastResent = -1;
  private long lastReplyAt;
  private long retriedAt;

  BoardSession(String device, Transport transport, Duration timeout) {
    this.device = device;
    this.transport = transport;
    timeoutNanos = timeout.toNanos();
    retryNanos = timeoutNanos / 30;
  }

  /** Sends HELLO until INFO arrives or time runs out, and returns how many bytes came back. */
  private long sendHello(long nanos, List<Packet> replies) {
    long began = System.nanoTime();
    long bytes = 0;
    retriedAt = began - 2 * retryNanos;
    while (replies.isEmpty() && System.nanoTime() - began < nanos) {
      if (System.nanoTime() - retriedAt > retryNanos) {
        resend(List.of(new Packet(Packet.HELLO, 0, new byte[] {Packet.VERSION})));
      }
      int count = transport.read(buffer);
      bytes += count;
      codec.decode(buffer, count, replies::add);
      replies.removeIf(packet -> packet.type() != Packet.INFO || packet.payload().length == 0);
    }
    return bytes;
  }

  /** Makes every later command, and any under way on another thread, fail. */
  void interrupt() {
    interrupted = true;
  }

  /**
   * HELLO darkens the LED in any state. Closing a port may discard it, so its answer is awaited.
   */
  void turnOff() {
    try {
      sendHello(timeoutNanos / 10, new ArrayList<>());
    } catch (RigException gone) {
      // An unplugged board cannot be told, and its own watchdog switches the LED off.
    }
  }

  /**
   * Greets the board at each baud rate in turn. The first rate gets long enough for a bootloader to
   * end, and one more turn at the end in case it had not.
   */
  private long searchBaud(AdjustableBaud line, List<Packet> replies) {
    List<Integer> rates = line.baudRates();
    long bytes = sendHello(timeoutNanos * 7 / 10, replies);
    for (int i = 1; i <= rates.size() && replies.isEmpty(); i++) {
      if (line.setBaud(rates.get(i % rates.size()))) {
        bytes += sendHello(timeoutNanos / 4, replies);
      }
    }
    return bytes;
  }

  /**
   * What a board states about itself, with the baud rate at which it answered, or 0 if its line has
   * none.
   */
  record Greeting(BoardInfo board, BoardOptions options, int baud) {
    String toText() {
      String line = baud > 0 ? String.format(Locale.ROOT, ", over %,d baud", baud) : "";
      return board.toText() + (options.nativeUsb() ? ", over its own USB port" : line);
    }
  }

  Greeting handshake() {
    List<Packet> replies = new ArrayList<>();
    long bytes =
        transport instanceof AdjustableBaud line
            ? searchBaud(line, replies)
            : sendHello(timeoutNanos, replies);
    if (replies.isEmpty()) {
      throw failure(
          bytes == 0
              ? "nothing answers. Check that this is the board's port, and that the board runs"
                  + " luxrig firmware"
              : "something answers, but not in luxrig's protocol. Check the baud rate, and that the"
                  + " board runs luxrig firmware");
    }
    int version = Byte.toUnsignedInt(replies.get(0).payload()[0]);
    if (version != Packet.VERSION) {
      throw failure(
          ("the board speaks version %s of the protocol and this luxrig speaks %s; upgrade"
                  + " the older one")
              .formatted(version, Packet.VERSION));
    }
    BoardInfo board =
        BoardInfo.decode(replies.get(0))
            .orElseThrow(
                () ->
                    failure(
                        "the board's description of itself makes no sense; flash its firmware"
                            + " again"));
    BoardOptions options = BoardOptions.decode(replies.get(0), board);
    return new Greeting(board, options, transport instanceof AdjustableBaud line ? line.baud() : 0);
  }

  String device() {
    return device;
  }

  /** The board's latest status. */
  Status status() {
    return status;
  }

  boolean hasRoom() {
    return unacknowledged.size() < WINDOW;
  }

  boolean isSettled() {
    return unacknowledged.isEmpty();
  }

  void send(int type, byte[] payload) {
    checkOpen();
    if (isSettled()) {
      lastReplyAt = System.nanoTime();
      retriedAt = lastReplyAt;
    }
    lastSent = (lastSent + 1) & 0xFF;
    Packet packet = new Packet(type, lastSent, payload);
    unacknowledged.add(packet);
    transport.write(PacketCodec.encode(packet));
  }

  /** Sends a command, and waits until the board has carried it out. */
  void call(int type, byte[] payload) {
    send(type, payload);
    while (!isSettled()) {
      poll(samples -> {});
    }
  }

  /** Handles what has arrived, and sends again what seems lost. */
  void poll(Consumer<Packet> onSamples) {
    checkOpen();
    codec.decode(buffer, transport.read(buffer), packet -> accept(packet, onSamples));
    long now = System.nanoTime();
    if (!isSettled() && now - lastReplyAt > timeoutNanos) {
      throw failure(
          "the board has stopped answering. Check its cable and its power, and run the command"
              + " again");
    }
    if (!isSettled() && now - retriedAt > retryNanos) {
      resend(unacknowledged);
    }
  }

  private void checkOpen() {
    if (interrupted) {
      throw failure("the rig was closed");
    }
  }

  /** Whether that much time is enough for something to have been lost. */
  boolean isOverdue(long nanos) {
    return nanos > retryNanos;
  }

  private void accept(Packet packet, Consumer<Packet> onSamples) {
    if (packet.type() == Packet.SAMPLES && packet.payload().length >= Integer.BYTES) {
      onSamples.accept(packet);
    } else if (packet.type() == Packet.STATUS) {
      Status.decode(packet).ifPresent(reply -> acknowledge(packet.sequence(), reply));
    }
  }

  private void acknowledge(int sequence, Status reply) {
    switch (reply.refusal()) {
      case NO_SESSION ->
          throw failure(
              "the board has restarted. Check that the LED does not draw more than its supply"
                  + " gives");
      case UNKNOWN_COMMAND, BAD_ARGUMENT ->
          throw failure(
              "the board refused a command; flash the firmware that came with this luxrig");
      default -> status = reply;
    }
    int outstanding = (lastSent - sequence) & 0xFF;
    while (unacknowledged.size() > outstanding) {
      unacknowledged.remove();
      lastReplyAt = System.nanoTime();
      retriedAt = lastReplyAt;
      lastResent = -1;
    }
    // For one round trip, the board still refuses packets that were sent before the repeat.
    boolean repeatWasLost = System.nanoTime() - retriedAt > retryNanos / 3;
    if (reply.refusal() == Status.Refusal.OUT_OF_ORDER
        && (sequence != lastResent || repeatWasLost)) {
      lastResent = sequence;
      resend(unacknowledged);
    }
  }

  /** The leading zero ends whatever half of a frame the board may be holding. */
  private void resend(Collection<Packet> packets) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(0);
    packets.forEach(packet -> bytes.writeBytes(PacketCodec.encode(packet)));
    transport.write(bytes.toByteArray());
    retriedAt = System.nanoTime();
  }

  RigException failure(String problem) {
    return RigException.behindOpenPort(device + ": " + problem);
  }
}
