package org.luxrig.internal.binary;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.luxrig.InputException;
import org.luxrig.internal.table.TableSource;
import org.luxrig.internal.table.Units;

/** Reads any part of a file, having checked that it is there. Errors name the byte. */
final class BinaryFile implements Closeable {
  private static final int BLOCK_BYTES = 1 << 16;

  private final TableSource source;
  private final FileChannel channel;
  private final long size;
  private final SampleBudget budget;
  private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
  private ByteBuffer block = ByteBuffer.allocate(0);
  private long blockStart;

  BinaryFile(TableSource source, Path stored) throws IOException {
    this.source = source;
    size = Files.size(stored);
    budget = new SampleBudget(source.path());
    channel = FileChannel.open(stored);
  }

  long size() {
    return size;
  }

  /** Sets the byte order of all that is read from now on. */
  void bigEndian(boolean big) {
    order = big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
  }

  /** Refuses the file unless it has these bytes. */
  void require(long start, long length, String what) {
    if (start < 0 || length < 0 || length > size - start) {
      throw source.refusal(
          "ends at byte %s, but should have %s bytes of %s from byte %s; it is cut short or damaged, so copy or save it again"
              .formatted(size, Long.toUnsignedString(length), what, Long.toUnsignedString(start)));
    }
  }

  ByteBuffer bytes(long start, int length, String what) throws IOException {
    require(start, length, what);
    if (start < blockStart || start + length > blockStart + block.limit()) {
      // A new block, since callers keep slices of the old one.
      block = ByteBuffer.allocate((int) Math.min(size - start, Math.max(length, BLOCK_BYTES)));
      blockStart = start;
      while (block.hasRemaining()) {
        if (channel.read(block, start + block.position()) < 0) {
          throw new EOFException("it shrank while it was read");
        }
      }
    }
    return block.slice((int) (start - blockStart), length).order(order);
  }

  /** Up to {@code length} bytes, as one character each. */
  String characters(long start, int length) throws IOException {
    return StandardCharsets.ISO_8859_1
        .decode(bytes(start, (int) Math.min(length, size - start), "text"))
        .toString();
  }

  /** A field of text, which ends at its first control character. */
  static String text(ByteBuffer header, int at, int length) {
    String field = StandardCharsets.ISO_8859_1.decode(header.slice(at, length)).toString();
    return field.replaceFirst("(?s)\\p{Cc}.*", "").strip();
  }

  static long unsigned(ByteBuffer header, int at) {
    return Integer.toUnsignedLong(header.getInt(at));
  }

  /** The decimal that a number in single precision stands for, such as 0.1 for 0.100000001. */
  static double decimal(float value) {
    return Double.parseDouble(Float.toString(value));
  }

  double[] allocate(long samples) {
    budget.admit(samples, 1);
    return new double[(int) samples];
  }

  double[] samples(long start, SampleType type, long count) throws IOException {
    require(start, count * type.bytes, "samples");
    double[] values = allocate(count);
    fill(start, type, type.bytes, values, 0, values.length);
    return values;
  }

  /** Reads numbers that lie {@code stride} bytes apart, into {@code values} from {@code at}. */
  void fill(long start, SampleType type, int stride, double[] values, int at, int count)
      throws IOException {
    for (int n = 0; n < count; ) {
      int part = Math.min(count - n, Math.max(1, BLOCK_BYTES / stride));
      ByteBuffer codes =
          bytes(start + (long) n * stride, (part - 1) * stride + type.bytes, "samples");
      type.decode(codes, 0, stride, values, at + n, part);
      n += part;
    }
  }

  /** The rate of an interval in seconds, less the error of the precision that it was stored in. */
  double rateOf(double interval, long at) {
    double rateHz = positive(1 / positive(interval, at, "sample interval"), at, "sample rate");
    float single = (float) interval;
    if ((double) single != interval) {
      return Units.tidy(rateHz);
    }
    double round = BigDecimal.valueOf(rateHz).round(new MathContext(4)).doubleValue();
    return Math.abs(round / rateHz - 1) < 2e-7 ? round : Units.tidy(1 / decimal(single));
  }

  double positive(double value, long at, String what) {
    if (!(finite(value, at, what) > 0)) {
      throw damaged(at, "its " + what + " is " + value);
    }
    return value;
  }

  double finite(double value, long at, String what) {
    if (!Double.isFinite(value)) {
      throw damaged(at, "its " + what + " is " + value);
    }
    return value;
  }

  InputException damaged(long at, String problem) {
    return source.refusal(
        "is damaged at byte %s: %s; copy or save it again".formatted(at, problem));
  }

  /** Refuses a sound file of a kind that cannot be read rightly. */
  InputException unknown(long at, String kind, String remedy) {
    return source.refusal(
        "byte %s shows %s, which luxrig cannot read; %s".formatted(at, kind, remedy));
  }

  InputException notOverTime(long at) {
    return unknown(
        at,
        "a spectrum, a histogram or another record that is not a signal over time",
        "save the channel's own waveform, or save this one as CSV");
  }

  void warn(String message) {
    source.warn(message);
  }

  void warnOfRest(long start) {
    warn(
        "the data from byte %s on belongs to no waveform, and is left out; if samples are missing, save the file again"
            .formatted(start));
  }

  void warnIfJoined(String name, long segments) {
    if (segments > 1) {
      warn(
          "the %s segments of %s are joined, though time passed between them; to decode a signal, record it in one piece"
              .formatted(segments, name));
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
