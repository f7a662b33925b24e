package org.luxrig.rig.board;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.luxrig.rig.BrokenBurstException;
import org.luxrig.rig.Capture;

/** Streams one burst: drive levels to the board and samples back, each under flow control. */
final class BurstStreamer {
  /** Samples asked for ahead: enough to keep a line busy, few enough to repeat after a loss. */
  private static final int PACKETS_AHEAD = 64;

  private static final double GRACE_SECONDS = 10;

  private final BoardSession session;
  private final BoardInfo board;
  private final Start start;
  private final int[] levels;
  private final Runnable cue;
  private final float[] samples;
  private int sent;
  private int received;
  private int confirmed;
  private int rewoundTo = -1;
  private boolean gap;
  private long takenAt;

  BurstStreamer(BoardSession session, BoardInfo board, Start start, int[] levels, Runnable cue) {
    this.cue = cue;
    this.session = session;
    this.board = board;
    this.start = start;
    this.levels = levels;
    samples = new float[start.samples()];
  }

  Capture run() {
    session.call(Packet.START, start.encode());
    take(false);
    // The board starts when its buffer is full, so one level is held back until the cue.
    int preload = Math.max(0, Math.min(levels.length, board.levelCapacity()) - 1);
    while ((sent < preload || !session.isSettled()) && fault(session.status().state()) == null) {
      sendLevels(preload);
      session.poll(this::accept);
    }
    cue.run();
    double burstSeconds =
        Math.max(samples.length, (double) levels.length * start.hold())
            * start.divisor()
            / board.timerHz();
    double stallNanos = 1e9 * (GRACE_SECONDS + 4 * burstSeconds);
    long movedAt = System.nanoTime();
    while (received < samples.length
        || sent < levels.length
        || session.status().state() != Status.State.DONE) {
      String fault = fault(session.status().state());
      if (fault != null) {
        throw new BrokenBurstException(session.device() + ": " + fault);
      }
      sendLevels(levels.length);
      int before = received;
      session.poll(this::accept);
      long now = System.nanoTime();
      movedAt = received > before ? now : movedAt;
      if (now - movedAt > stallNanos) {
        throw session.failure(
            "the board answers, but sends no samples; reset it, and flash its firmware again if"
                + " that recurs");
      }
      // These also feed the board's watchdog.
      if (session.hasRoom()) {
        if (gap || (session.isOverdue(now - takenAt) && session.isSettled())) {
          take(gap || session.isOverdue(now - movedAt));
        } else if (received > confirmed
            && received - confirmed
                >= Math.min(
                    board.sampleCapacity() / 2, PACKETS_AHEAD / 4 * board.samplesPerPacket())) {
          take(false);
        }
      }
    }
    return new Capture(samples);
  }

  private static @Nullable String fault(Status.State state) {
    return switch (state) {
      case UNDERRUN ->
          "the board ran out of levels to play; lower the symbol rate, or raise the baud rate";
      case OVERRUN ->
          "the board could not send its samples fast enough; lower the symbol rate, or raise the"
              + " baud rate";
      case WATCHDOG, IDLE ->
          "the board heard nothing for too long and went dark; check the cable, and keep this"
              + " computer awake";
      case LOADING, RUNNING, DONE -> null;
    };
  }

  private void sendLevels(int most) {
    int width = Packet.bytesFor(board.levelBits());
    int limit = Math.min(most, session.status().levelCredit());
    while (sent < limit && session.hasRoom()) {
      int count = Math.min(limit - sent, board.levelsPerPacket());
      ByteBuffer payload = Packet.buffer(count * width);
      for (int i = 0; i < count; i++) {
        Packet.putCode(payload, levels[sent++], width);
      }
      session.send(Packet.LEVELS, Packet.bytes(payload));
    }
  }

  private void take(boolean rewind) {
    confirmed = received;
    gap = false;
    takenAt = System.nanoTime();
    int limit =
        (int)
            Math.min(
                samples.length, (long) received + PACKETS_AHEAD * (long) board.samplesPerPacket());
    session.send(
        Packet.TAKE,
        Packet.buffer(9).putInt(received).putInt(limit).put((byte) (rewind ? 1 : 0)).array());
  }

  private void accept(Packet packet) {
    ByteBuffer fields = packet.fields();
    int first = fields.getInt();
    int width = Packet.bytesFor(board.sampleBits());
    if (first > received && rewoundTo != received) {
      rewoundTo = received;
      gap = true;
    }
    if (first >= 0 && first <= received) {
      int end = Math.min(samples.length, first + fields.remaining() / width);
      float top = board.topSample();
      for (int n = first; n < end; n++) {
        samples[n] = Packet.getCode(fields, width) / top;
      }
      received = Math.max(received, end);
    }
  }
}
