package org.luxrig.format;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.luxrig.InputException;
import org.luxrig.internal.binary.SampleType;
import org.luxrig.internal.table.SizeLimits;

/** Reads WAV files. The JDK's reader keeps the rate in single precision, and refuses RF64. */
final class WavReader {
  private static final int PCM = 1;
  private static final int FLOAT = 3;
  private static final int EXTENSIBLE = 0xFFFE;
  private static final int MOST_CHUNKS = 1000;

  /** What a recorder writes for a length that it does not know, or that needs 64 bits. */
  private static final long UNKNOWN = 0xFFFFFFFFL;

  private WavReader() {}

  static SampleFile read(SourceFile source) throws IOException {
    try (InputStream stream = source.open()) {
      long left = source.size() - 12;
      stream.skipNBytes(12);
      ByteBuffer format = null;
      long longLength = -1;
      for (int chunk = 0; chunk < MOST_CHUNKS && left >= 8; chunk++) {
        String id = new String(stream.readNBytes(4), StandardCharsets.ISO_8859_1);
        long length = Integer.toUnsignedLong(next(stream, 4).getInt());
        left -= 8;
        if (id.equals("data") && format != null) {
          return samples(source, stream, format, length == UNKNOWN ? longLength : length, left);
        }
        length += length % 2;
        if (length > left) {
          break;
        }
        ByteBuffer start = next(stream, (int) Math.min(length, 40));
        stream.skipNBytes(length - start.limit());
        left -= length;
        if (id.equals("fmt ") && length >= 16) {
          format = start;
        } else if (id.equals("ds64") && length >= 16) {
          longLength = start.getLong(8);
        }
      }
      throw damaged(source);
    }
  }

  private static ByteBuffer next(InputStream stream, int bytes) throws IOException {
    return ByteBuffer.wrap(stream.readNBytes(bytes)).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static SampleFile samples(
      SourceFile source, InputStream stream, ByteBuffer format, long claimed, long left)
      throws IOException {
    int tag =
        format.getChar(0) == EXTENSIBLE && format.limit() >= 26
            ? format.getChar(24)
            : format.getChar(0);
    int channels = format.getChar(2);
    long rateHz = Integer.toUnsignedLong(format.getInt(4));
    int frame = format.getChar(12);
    if (channels == 0 || rateHz == 0 || frame == 0) {
      throw damaged(source);
    }
    int bits = Byte.SIZE * (frame / channels);
    if (!(tag == PCM && bits <= 32) && !(tag == FLOAT && (bits == 32 || bits == 64))) {
      throw source.refusal(
          "this WAV file is compressed or of an unknown kind (format %s); save it as PCM of 8 to 32 bits, or as floats"
              .formatted(tag));
    }
    if (frame % channels != 0 || format.getChar(14) > bits) {
      throw damaged(source);
    }
    if (claimed == 0 && left > 0) {
      source.warn(
          "its header gives no length, as when a recorder is interrupted, so it is read to its"
              + " end");
    }
    long samples = (claimed <= 0 ? left : Math.min(claimed, left)) / frame;
    source.warnIfShort(claimed / frame, samples);
    SizeLimits.check(source.path(), samples, channels);
    SampleType type = SampleType.of(tag == FLOAT ? "f" : bits == 8 ? "u" : "i", bits);
    return source.result(
        "WAV, " + bits + (tag == FLOAT ? "-bit float" : "-bit PCM"),
        TimeBase.STATED,
        Series.numbered(
            "channel",
            type.read(stream, ByteOrder.LITTLE_ENDIAN, channels, (int) samples),
            (double) rateHz));
  }

  private static InputException damaged(SourceFile source) {
    return source.refusal(
        "the header of this WAV file is damaged or cut short; copy or save it again");
  }
}
