package org.luxrig.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Builds a binary file for a test, field by field. */
final class Bytes {
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 13);
  private int size;

  Bytes(boolean bigEndian) {
    buffer.order(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  Bytes() {
    this(false);
  }

  static Bytes of(byte[] content) {
    return new Bytes().raw(content);
  }

  Bytes at(int offset) {
    size = Math.max(size, buffer.position());
    buffer.position(offset);
    return this;
  }

  /** Writes numbers of a type such as {@code i16} or {@code f32}. */
  Bytes put(String type, double... values) {
    for (double value : values) {
      switch (type) {
        case "i8", "u8" -> buffer.put((byte) (long) value);
        case "i16", "u16" -> buffer.putShort((short) (long) value);
        case "i32", "u32" -> buffer.putInt((int) (long) value);
        case "i64", "u64" -> buffer.putLong((long) value);
        case "f32" -> buffer.putFloat((float) value);
        case "f64" -> buffer.putDouble(value);
        default -> throw new IllegalArgumentException(type);
      }
    }
    return this;
  }

  Bytes text(String text) {
    return raw(text.getBytes(StandardCharsets.UTF_8));
  }

  /** A string of ASCII after its length. */
  Bytes counted(String text) {
    return put("u32", text.length()).text(text);
  }

  Bytes raw(byte[] bytes) {
    buffer.put(bytes);
    return this;
  }

  byte[] done() {
    return Arrays.copyOf(buffer.array(), Math.max(size, buffer.position()));
  }
}
