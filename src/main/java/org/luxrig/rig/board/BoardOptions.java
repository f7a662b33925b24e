package org.luxrig.rig.board;

import java.nio.ByteBuffer;
import org.apache.commons.math3.util.ArithmeticUtils;

/**
 * The optional fields of INFO, which older firmware leaves out.
 *
 * @param carrierTicks the period of the LED's PWM carrier in ticks of the board's timer, or 1
 * @param streamDivisor that of the fastest sample rate at which a burst may have any length
 * @param nativeUsb whether the line is the board's own USB port, which has no baud rate
 */
record BoardOptions(int carrierTicks, long streamDivisor, boolean nativeUsb) {
  private static final int BYTES = 7;

  static BoardOptions decode(Packet packet, BoardInfo board) {
    ByteBuffer fields = packet.fields();
    if (Byte.toUnsignedInt(fields.get(1)) < BoardInfo.FIXED_BYTES + BYTES) {
      return new BoardOptions(1, board.defaultDivisor(), false);
    }
    fields.position(BoardInfo.FIXED_BYTES);
    return new BoardOptions(
        Math.max(1, fields.getChar()), Integer.toUnsignedLong(fields.getInt()), fields.get() == 1);
  }

  /**
   * The nearest divisor at which a chip lasts a whole number of PWM periods. Every chip then meets
   * the ripple at the same phases, so that the ripple is not noise.
   */
  long lockedDivisor(double wanted, int hold, BoardInfo board) {
    long step = carrierTicks / ArithmeticUtils.gcd(carrierTicks, hold);
    long nearest = Math.round(wanted);
    long locked = step * Math.round(wanted / step);
    return board.allows(nearest) && board.allows(locked) ? locked : nearest;
  }
}
