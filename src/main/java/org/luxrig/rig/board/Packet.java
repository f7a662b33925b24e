package org.luxrig.rig.board;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * One frame of the wire protocol.
 *
 * @param sequence from the host, this frame's number; from the board, the last that it accepted
 */
record Packet(int type, int sequence, byte[] payload) {
  static final int VERSION = 1;
  static final int LARGEST_PAYLOAD = 1024;

  static final int HELLO = 0x01;
  static final int START = 0x02;
  static final int LEVELS = 0x03;
  static final int TAKE = 0x04;
  static final int LIGHT = 0x05;
  static final int PING = 0x06;
  static final int INFO = 0x81;
  static final int STATUS = 0x82;
  static final int SAMPLES = 0x83;

  /** Room for a payload, in the protocol's byte order. */
  static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The payload in a buffer that {@link #buffer} made. */
  @SuppressWarnings("ByteBufferBackingArray")
  static byte[] bytes(ByteBuffer buffer) {
    return buffer.array();
  }

  /** Levels and samples take one byte up to 8 bits, and two above. */
  static int bytesFor(int bits) {
    return bits <= 8 ? 1 : 2;
  }

  static void putCode(ByteBuffer buffer, int code, int bytes) {
    if (bytes == 1) {
      buffer.put((byte) code);
    } else {
      buffer.putChar((char) code);
    }
  }

  static int getCode(ByteBuffer buffer, int bytes) {
    return bytes == 1 ? Byte.toUnsignedInt(buffer.get()) : buffer.getChar();
  }

  ByteBuffer fields() {
    return ByteBuffer.wrap(payload).order(ByteOrder.LITTLE_ENDIAN);
  }
}
