package org.luxrig.rig.board;

import java.nio.ByteBuffer;

/**
 * The START command.
 *
 * @param hold how many samples each level lasts
 * @param idle the level before and after the burst
 */
public record Start(int id, long divisor, int hold, int idle, int levels, int samples) {
  private static final int BYTES = 20;

  byte[] encode() {
    return Packet.buffer(BYTES)
        .putInt(id)
        .putInt((int) divisor)
        .putChar((char) hold)
        .putChar((char) idle)
        .putInt(levels)
        .putInt(samples)
        .array();
  }

  static Start decode(ByteBuffer fields) {
    return new Start(
        fields.getInt(),
        Integer.toUnsignedLong(fields.getInt()),
        fields.getChar(),
        fields.getChar(),
        fields.getInt(),
        fields.getInt());
  }
}
