package org.luxrig.rig.board;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Frames packets with consistent overhead byte stuffing (COBS) and a CRC. A zero byte always ends a
 * frame, so a reader resynchronises after any damage.
 */
final class PacketCodec {
  private static final int HEADER = 2;
  private static final int CHECKSUM = 2;
  private static final int LONGEST_GROUP = 0xFF;
  private static final char[] CRC_TABLE = crcTable();

  private final byte[] frame = new byte[HEADER + Packet.LARGEST_PAYLOAD + CHECKSUM];
  private int length;
  private int groupLeft;
  private boolean zeroFollows;
  private boolean overflowed;

  static byte[] encode(Packet packet) {
    int size = HEADER + packet.payload().length;
    ByteBuffer plain = ByteBuffer.allocate(size + CHECKSUM);
    plain.put((byte) packet.type()).put((byte) packet.sequence()).put(packet.payload());
    plain.putChar((char) crc(plain.array(), size));
    byte[] wire = new byte[plain.capacity() + plain.capacity() / (LONGEST_GROUP - 1) + 2];
    int codeAt = 0;
    int end = 1;
    for (byte value : plain.array()) {
      if (value != 0) {
        wire[end++] = value;
      }
      if (value == 0 || end - codeAt == LONGEST_GROUP) {
        wire[codeAt] = (byte) (end - codeAt);
        codeAt = end++;
      }
    }
    wire[codeAt] = (byte) (end - codeAt);
    return Arrays.copyOf(wire, end + 1);
  }

  /** Takes the next bytes from the wire, and passes on each whole and undamaged packet. */
  void decode(byte[] bytes, int count, Consumer<Packet> listener) {
    for (int i = 0; i < count; i++) {
      int value = bytes[i] & 0xFF;
      if (value == 0) {
        endFrame().ifPresent(listener);
      } else if (groupLeft > 0) {
        append(value);
        groupLeft--;
      } else {
        if (zeroFollows) {
          append(0);
        }
        groupLeft = value - 1;
        zeroFollows = value != LONGEST_GROUP;
      }
    }
  }

  private void append(int value) {
    if (length == frame.length) {
      overflowed = true;
    } else {
      frame[length++] = (byte) value;
    }
  }

  private Optional<Packet> endFrame() {
    int size = length;
    // A checksum that is sent high byte first makes the checksum of the whole frame zero.
    boolean whole =
        !overflowed && groupLeft == 0 && size >= HEADER + CHECKSUM && crc(frame, size) == 0;
    length = 0;
    groupLeft = 0;
    zeroFollows = false;
    overflowed = false;
    return whole
        ? Optional.of(
            new Packet(
                frame[0] & 0xFF,
                frame[1] & 0xFF,
                Arrays.copyOfRange(frame, HEADER, size - CHECKSUM)))
        : Optional.empty();
  }

  /** CRC-16/IBM-3740: polynomial 0x1021, starting from 0xFFFF. It takes four bytes a step. */
  static int crc(byte[] bytes, int count) {
    int crc = 0xFFFF;
    int i = 0;
    for (; i + 4 <= count; i += 4) {
      crc =
          CRC_TABLE[768 + ((crc >> 8 ^ bytes[i]) & 0xFF)]
              ^ CRC_TABLE[512 + ((crc ^ bytes[i + 1]) & 0xFF)]
              ^ CRC_TABLE[256 + (bytes[i + 2] & 0xFF)]
              ^ CRC_TABLE[bytes[i + 3] & 0xFF];
    }
    for (; i < count; i++) {
      crc = (crc << 8 ^ CRC_TABLE[(crc >> 8 ^ bytes[i]) & 0xFF]) & 0xFFFF;
    }
    return crc;
  }

  /** Entry {@code 256 k + b} is the remainder of the byte b followed by k zero bytes. */
  private static char[] crcTable() {
    char[] table = new char[1024];
    for (int i = 0; i < table.length; i++) {
      int crc = (i & 0xFF) << 8;
      for (int bit = 0; bit < 8 * (1 + i / 256); bit++) {
        crc = (crc & 0x8000) == 0 ? crc << 1 : crc << 1 ^ 0x1021;
      }
      table[i] = (char) crc;
    }
    return table;
  }
}
