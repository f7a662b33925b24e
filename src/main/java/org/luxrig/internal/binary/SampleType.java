package org.luxrig.internal.binary;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;

/** How a binary file stores one number. */
public enum SampleType {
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

  public final int bytes;

  SampleType(int bytes) {
    this.bytes = bytes;
  }

  /** The type of a kind, {@code i}, {@code u} or {@code f}, and a width. */
  public static SampleType of(String kind, int bits) {
    return valueOf(kind.toUpperCase(Locale.ROOT) + bits);
  }

  /** Reads interleaved channels. */
  public double[][] read(InputStream stream, ByteOrder order, int channels, int samples)
      throws IOException {
    double[][] values = new double[channels][samples];
    int frame = bytes * channels;
    ByteBuffer block = ByteBuffer.allocate(Math.max(frame, BLOCK_BYTES)).order(order);
    for (int n = 0; n < samples; ) {
      int frames = Math.min(samples - n, block.capacity() / frame);
      if (stream.readNBytes(block.array(), 0, frames * frame) < frames * frame) {
        throw new EOFException("it ends early");
      }
      for (int i = 0; i < channels; i++) {
        decode(block, i * bytes, frame, values[i], n, frames);
      }
      n += frames;
    }
    return values;
  }

  /** Decodes numbers that lie {@code stride} bytes apart, into {@code values} from {@code at}. */
  void decode(ByteBuffer block, int start, int stride, double[] values, int at, int count) {
    for (int n = 0; n < count; n++) {
      values[at + n] = get(block, start + n * stride);
    }
  }

  double get(ByteBuffer block, int at) {
    return switch (this) {
      case I8 -> block.get(at);
      case U8 -> Byte.toUnsignedInt(block.get(at));
      case I16 -> block.getShort(at);
      case U16 -> block.getChar(at);
      case I24 ->
          block.order().equals(ByteOrder.LITTLE_ENDIAN)
              ? block.getChar(at) | (block.get(at + 2) << 16)
              : (block.get(at) << 16) | block.getChar(at + 1);
      case I32 -> block.getInt(at);
      case U32 -> (double) Integer.toUnsignedLong(block.getInt(at));
      case I64 -> (double) block.getLong(at);
      case U64 -> unsigned(block.getLong(at));
      case F32 -> block.getFloat(at);
      case F64 -> block.getDouble(at);
    };
  }

  private static double unsigned(long value) {
    return value >= 0 ? (double) value : 2.0 * (double) ((value >>> 1) | (value & 1));
  }
}
