package org.luxrig.internal.virtual.instruments;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

/** Formats the data of replies, with one byte in each character. */
final class Replies {
  private Replies() {}

  static String number(double value) {
    // Adding zero turns a negative zero into a plain one.
    return String.format(Locale.ROOT, "%.12E", value + 0.0);
  }

  /** A number without an exponent or trailing zeros. */
  static String plain(double value) {
    return BigDecimal.valueOf(Steps.digits(value, 12)).stripTrailingZeros().toPlainString();
  }

  static String onOff(boolean on) {
    return on ? "ON" : "OFF";
  }

  static String bit(boolean on) {
    return on ? "1" : "0";
  }

  /** A block whose count is padded to some digits, or has as few as it needs if that is 0. */
  static String block(String bytes, int digits) {
    String count = Integer.toString(bytes.length());
    int padding = Math.max(0, digits - count.length());
    return "#" + (count.length() + padding) + "0".repeat(padding) + count + bytes;
  }

  /** Codes as integers of one or two bytes, after a conversion. */
  static String binary(short[] codes, IntUnaryOperator convert, int width, ByteOrder order) {
    ByteBuffer bytes = ByteBuffer.allocate(codes.length * width).order(order);
    for (short code : codes) {
      if (width == 1) {
        bytes.put((byte) convert.applyAsInt(code));
      } else {
        bytes.putShort((short) convert.applyAsInt(code));
      }
    }
    return new String(bytes.array(), StandardCharsets.ISO_8859_1);
  }

  /** Codes as numbers between commas, after a conversion. */
  static String list(short[] codes, IntToDoubleFunction convert) {
    // A record has few distinct codes, and formatting is slow.
    Map<Integer, String> formatted = new HashMap<>();
    StringJoiner list = new StringJoiner(",");
    for (int code : codes) {
      list.add(
          formatted.computeIfAbsent(
              code, one -> plain(Steps.digits(convert.applyAsDouble(one), 7))));
    }
    return list.toString();
  }
}
