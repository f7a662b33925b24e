package org.luxrig.rig.board;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The board's end of the wire protocol, in software, within the memory that its {@link BoardInfo}
 * states. Its sample clock is not real time: it waits for the host where firmware would report an
 * underrun or an overrun.
 */
public final class SoftBoard {
  private final BoardInfo info;
  private final FrontEnd frontEnd;
  private final LongSupplier clockMillis;
  private final Consumer<byte[]> toHost;
  private final PacketCodec codec = new PacketCodec();
  private @Nullable SoftBurst burst;
  private Status.State state = Status.State.IDLE;
  private boolean inSession;
  private int accepted;
  private int idleCode;
  private int announcedCredit;
  private long lastPacketAt;

  public SoftBoard(
      BoardInfo info, FrontEnd frontEnd, LongSupplier clockMillis, Consumer<byte[]> toHost) {
    this.info = info;
    this.frontEnd = frontEnd;
    this.clockMillis = clockMillis;
    this.toHost = toHost;
  }

  /** Whether the LED is on. */
  public boolean isLit() {
    return idleCode > 0 || state == Status.State.RUNNING;
  }

  /**
   * Takes bytes from the host, and does all that they allow. Call it with none to let time pass.
   */
  public void receive(byte[] bytes, int count) {
    boolean active = isLit() || state == Status.State.LOADING;
    if (active && clockMillis.getAsLong() - lastPacketAt > info.watchdogMillis()) {
      stop(Status.State.WATCHDOG, 0);
      report(Status.Refusal.NONE);
    }
    codec.decode(bytes, count, this::handle);
    SoftBurst running = burst;
    if (running != null) {
      Status.State before = state;
      state = running.advance(payload -> send(Packet.SAMPLES, payload));
      int worthTelling = Math.min(info.levelsPerPacket(), info.levelCapacity() / 2);
      if (state != before || running.credit() - announcedCredit >= worthTelling) {
        report(Status.Refusal.NONE);
      }
    }
  }

  private void handle(Packet packet) {
    lastPacketAt = clockMillis.getAsLong();
    int ahead = (packet.sequence() - accepted) & 0xFF;
    if (packet.type() == Packet.HELLO) {
      inSession = true;
      accepted = packet.sequence();
      stop(Status.State.IDLE, 0);
      toHost.accept(new byte[1]);
      send(Packet.INFO, info.encode());
    } else if (!inSession) {
      report(Status.Refusal.NO_SESSION);
    } else if (ahead == 1) {
      accepted = packet.sequence();
      report(execute(packet));
    } else {
      report(ahead == 0 || ahead > 128 ? Status.Refusal.NONE : Status.Refusal.OUT_OF_ORDER);
    }
  }

  private Status.Refusal execute(Packet packet) {
    ByteBuffer fields = packet.fields();
    SoftBurst running = burst;
    try {
      boolean valid = packet.payload().length <= info.maxPayload();
      switch (packet.type()) {
        case Packet.START -> valid = valid && start(Start.decode(fields));
        case Packet.LEVELS -> valid = valid && (running == null || running.load(fields));
        case Packet.TAKE ->
            valid =
                valid
                    && (running == null
                        || running.take(fields.getInt(), fields.getInt(), fields.get() != 0));
        case Packet.LIGHT -> valid = valid && light(fields.getChar());
        case Packet.PING -> {}
        default -> {
          return Status.Refusal.UNKNOWN_COMMAND;
        }
      }
      return valid ? Status.Refusal.NONE : Status.Refusal.BAD_ARGUMENT;
    } catch (BufferUnderflowException e) {
      return Status.Refusal.BAD_ARGUMENT;
    }
  }

  private boolean start(Start start) {
    boolean valid =
        start.divisor() >= info.minDivisor()
            && start.divisor() <= info.maxDivisor()
            && start.hold() > 0
            && Math.min(start.levels(), start.samples()) >= 0
            && light(start.idle());
    if (valid) {
      double rateHz = (double) info.timerHz() / start.divisor();
      burst =
          new SoftBurst(
              info, start, frontEnd.begin(start, rateHz, (double) start.idle() / info.topLevel()));
      state = Status.State.LOADING;
    }
    return valid;
  }

  private boolean light(int code) {
    if (code <= info.topLevel()) {
      stop(Status.State.IDLE, code);
    }
    return code <= info.topLevel();
  }

  private void stop(Status.State next, int code) {
    burst = null;
    state = next;
    idleCode = code;
  }

  private void report(Status.Refusal refusal) {
    announcedCredit = burst == null ? 0 : burst.credit();
    send(Packet.STATUS, new Status(state, refusal, announcedCredit).encode());
  }

  private void send(int type, byte[] payload) {
    toHost.accept(PacketCodec.encode(new Packet(type, accepted, payload)));
  }
}
