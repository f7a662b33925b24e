package org.luxrig.internal.scpi;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.luxrig.format.Quantities;
import org.luxrig.signal.Span;

/** How an instrument writes the points of a waveform. */
enum SampleEncoding {
  INT8(1),
  UINT8(1),
  INT16_BIG(2),
  INT16_LITTLE(2),
  UINT16_BIG(2),
  UINT16_LITTLE(2),
  FLOAT32_BIG(4),
  /** Decimal numbers between commas, for generators only. */
  TEXT(0);

  private final int bytes;

  SampleEncoding(int bytes) {
    this.bytes = bytes;
  }

  /** Its name in a dialect. */
  String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  int bytes() {
    return bytes;
  }

  boolean isInteger() {
    return this != FLOAT32_BIG && this != TEXT;
  }

  private ByteBuffer wrap(byte[] data) {
    boolean little = this == INT16_LITTLE || this == UINT16_LITTLE;
    return ByteBuffer.wrap(data).order(little ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
  }

  byte[] encode(float[] codes, Span span) {
    if (this == TEXT) {
      return IntStream.range(span.from(), span.to())
          .mapToObj(n -> Quantities.digits(Math.rint(1e5 * codes[n]) / 1e5, 6))
          .collect(Collectors.joining(","))
          .getBytes(StandardCharsets.US_ASCII);
    }
    byte[] block = new byte[bytes * span.length()];
    ByteBuffer data = wrap(block);
    for (int n = span.from(); n < span.to(); n++) {
      switch (bytes) {
        case 1 -> data.put((byte) (int) codes[n]);
        case 2 -> data.putShort((short) (int) codes[n]);
        default -> data.putFloat(codes[n]);
      }
    }
    return block;
  }

  /** Fills a span of codes from the data's points, after skipping some. */
  void decode(byte[] data, int skipped, float[] codes, Span span) {
    ByteBuffer points = wrap(data);
    int mask = this == UINT8 ? 0xFF : this == UINT16_BIG || this == UINT16_LITTLE ? 0xFFFF : -1;
    for (int n = span.from(), at = skipped * bytes; n < span.to(); n++, at += bytes) {
      codes[n] =
          bytes == Float.BYTES
              ? points.getFloat(at)
              : (float) ((bytes == 1 ? data[at] : points.getShort(at)) & mask);
    }
  }
}
