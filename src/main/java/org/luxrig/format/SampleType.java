package org.luxrig.format;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;

/** How a binary file stores one number. */
enum SampleType {
  I8(1),
  U8(1),
  I16(2),
  U16(2),
  I24(3),
  I32(4),
  U32(4),
  I64(8),
  U64(8),
  F32(4),
  F64(8);

  private static final int BLOCK_BYTES = 1 << 16;

  final int bytes;

  SampleType(int bytes) {
    this.bytes = bytes;
  }

  /** The type of a kind, {@code i}, {@code u} or {@code f}, and a width. */
  static SampleType of(String kind, int bits) {
    return valueOf(kind.toUpperCase(Locale.ROOT) + bits);
  }

  /** Reads interleaved channels. */
  double[][] read(InputStream stream, ByteOrder order, int channels, int samples)
      throws IOException {
    double[][] values = new double[channels][samples];
    int frame = bytes * channels;
    ByteBuffer block = ByteBuffer.allocate(Math.max(frame, BLOCK_BYTES)).order(order);
    for (int n = 0; n < samples; ) {
      int frames = Math.min(samples - n, block.capacity() / frame);
      if (stream.readNBytes(block.array(), 0, frames * frame) < frames * frame) {
        throw new EOFException("it ends early");
      }
      block.clear();
      for (int end = n + frames; n < end; n++) {
        for (double[] channel : values) {
          channel[n] = next(block);
        }
      }
    }
    return values;
  }

  private double next(ByteBuffer block) {
    return switch (this) {
      case I8 -> block.get();
      case U8 -> Byte.toUnsignedInt(block.get());
      case I16 -> block.getShort();
      case U16 -> block.getChar();
      // Only WAV has this width, and it is little-endian.
      case I24 -> block.getChar() | (block.get() << 16);
      case I32 -> block.getInt();
      case U32 -> (double) Integer.toUnsignedLong(block.getInt());
      case I64 -> (double) block.getLong();
      case U64 -> unsigned(block.getLong());
      case F32 -> block.getFloat();
      case F64 -> block.getDouble();
    };
  }

  private static double unsigned(long value) {
    return value >= 0 ? (double) value : 2.0 * (double) ((value >>> 1) | (value & 1));
  }
}
