package org.luxrig.rig.board;

import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * The STATUS reply. The order of each enum is its code on the wire.
 *
 * @param levelCredit how many levels of this burst the host may have sent in all
 */
record Status(State state, Refusal refusal, int levelCredit) {
  private static final int BYTES = 6;

  enum State {
    IDLE,
    LOADING,
    RUNNING,
    DONE,
    UNDERRUN,
    OVERRUN,
    WATCHDOG
  }

  enum Refusal {
    NONE,
    OUT_OF_ORDER,
    NO_SESSION,
    UNKNOWN_COMMAND,
    BAD_ARGUMENT
  }

  @SuppressWarnings("EnumOrdinal")
  byte[] encode() {
    return Packet.buffer(BYTES)
        .put((byte) state.ordinal())
        .put((byte) refusal.ordinal())
        .putInt(levelCredit)
        .array();
  }

  @SuppressWarnings("EnumOrdinal")
  static Optional<Status> decode(Packet packet) {
    ByteBuffer fields = packet.fields();
    if (fields.limit() < BYTES) {
      return Optional.empty();
    }
    int state = Byte.toUnsignedInt(fields.get());
    int refusal = Byte.toUnsignedInt(fields.get());
    return state < State.values().length && refusal < Refusal.values().length
        ? Optional.of(new Status(State.values()[state], Refusal.values()[refusal], fields.getInt()))
        : Optional.empty();
  }
}
