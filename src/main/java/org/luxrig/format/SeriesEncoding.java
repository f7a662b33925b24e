package org.luxrig.format;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import org.luxrig.internal.table.NumberCell;

/** Encodes a series as CSV, .npy, MAT or WAV, a block at a time. */
final class SeriesEncoding {
  /** Large, since every write waits for the disk. */
  private static final int BLOCK = 1 << 20;

  private static final int NPY_HEADER_BYTES = 128;
  private static final int MAT_TEXT_BYTES = 116;
  private static final int MI_INT8 = 1;
  private static final int MI_INT32 = 5;
  private static final int MI_UINT32 = 6;
  private static final int MI_SINGLE = 7;
  private static final int MI_DOUBLE = 9;
  private static final int MI_MATRIX = 14;
  private static final int MX_DOUBLE = 6;
  private static final int MX_SINGLE = 7;

  private SeriesEncoding() {}

  static void csv(Series series, OutputStream stream) throws IOException {
    Double rateHz = series.sampleRateHz();
    StringBuilder text =
        new StringBuilder(rateHz == null ? "" : "time (s),")
            .append(title(series.name()))
            .append('\n');
    for (int n = 0; n < series.values().length; n++) {
      if (rateHz != null) {
        text.append(n / rateHz).append(',');
      }
      text.append((float) series.values()[n]).append('\n');
      if (text.length() >= BLOCK) {
        stream.write(text.toString().getBytes(StandardCharsets.UTF_8));
        text.setLength(0);
      }
    }
    stream.write(text.toString().getBytes(StandardCharsets.UTF_8));
  }

  /**
   * A name that neither a spreadsheet nor a reader takes for a formula, a number or several cells.
   */
  private static String title(String name) {
    String line = name.isBlank() ? "samples" : name.replaceAll("\\p{Cntrl}", " ").strip();
    if (NumberCell.of(line, false, true) != null || NumberCell.of(line, true, true) != null) {
      line = "'" + line + "'";
    }
    return line.matches("\\p{L}[^,;|\"]*") ? line : Json.cell(line);
  }

  static void npy(Series series, OutputStream stream) throws IOException {
    String fields =
        "{'descr': '<f4', 'fortran_order': False, 'shape': (" + series.values().length + ",), }";
    int length = NPY_HEADER_BYTES - 10;
    flush(
        buffer(NPY_HEADER_BYTES)
            .put(bytes("\u0093NUMPY\1\0"))
            .putChar((char) length)
            .put(bytes(fields + " ".repeat(length - 1 - fields.length()) + "\n")),
        stream);
    floats(series, stream);
  }

  /**
   * A column of singles, and the rate as {@code fs}. The MAT library would hold a second copy of
   * them.
   */
  static void mat(Series series, OutputStream stream) throws IOException {
    String name = series.name().replaceAll("\\W+", "_").replaceAll("^_|_$", "");
    name = name.matches("[A-Za-z].*") && !name.equals("fs") ? name : "x" + name;
    String text = "MATLAB 5.0 MAT-file, written by luxrig";
    ByteBuffer header = buffer(512).put(bytes(text + " ".repeat(MAT_TEXT_BYTES - text.length())));
    header.putLong(0).putChar((char) 0x100).put(bytes("IM"));
    Double rateHz = series.sampleRateHz();
    if (rateHz != null) {
      column(header, "fs", MX_DOUBLE, 1).putInt(MI_DOUBLE).putInt(Double.BYTES).putDouble(rateHz);
    }
    int samples = series.values().length;
    column(header, name.substring(0, Math.min(63, name.length())), MX_SINGLE, samples);
    flush(header.putInt(MI_SINGLE).putInt(Float.BYTES * samples), stream);
    floats(series, stream);
    stream.write(new byte[Float.BYTES * (samples % 2)]);
  }

  /** A matrix's tag, flags, size and name. */
  private static ByteBuffer column(ByteBuffer header, String name, int type, int rows) {
    int dataBytes = padded(rows * (type == MX_DOUBLE ? Double.BYTES : Float.BYTES));
    header.putInt(MI_MATRIX).putInt(48 + padded(name.length()) + dataBytes);
    header.putInt(MI_UINT32).putInt(8).putInt(type).putInt(0);
    header.putInt(MI_INT32).putInt(8).putInt(rows).putInt(1);
    return header
        .putInt(MI_INT8)
        .putInt(name.length())
        .put(Arrays.copyOf(bytes(name), padded(name.length())));
  }

  private static int padded(int bytes) {
    return (bytes + 7) & -8;
  }

  /** Mono 16-bit PCM, which every player takes. Full scale is 1, or the peak if that is larger. */
  static void wav(Series series, OutputStream stream) throws IOException {
    int rateHz = (int) Math.rint(Objects.requireNonNull(series.sampleRateHz()));
    int dataBytes = Short.BYTES * series.values().length;
    double peak = Arrays.stream(series.values()).map(Math::abs).reduce(1, Math::max);
    ByteBuffer block =
        buffer(BLOCK).put(bytes("RIFF")).putInt(36 + dataBytes).put(bytes("WAVEfmt "));
    block
        .putInt(16)
        .putChar((char) 1)
        .putChar((char) 1)
        .putInt(rateHz)
        .putInt(Short.BYTES * rateHz);
    block
        .putChar((char) Short.BYTES)
        .putChar((char) Short.SIZE)
        .put(bytes("data"))
        .putInt(dataBytes);
    for (double value : series.values()) {
      if (!block.putShort((short) Math.round(value / peak * Short.MAX_VALUE)).hasRemaining()) {
        flush(block, stream);
      }
    }
    flush(block, stream);
  }

  static void floats(Series series, OutputStream stream) throws IOException {
    ByteBuffer block = buffer(BLOCK);
    for (double value : series.values()) {
      if (!block.putFloat((float) value).hasRemaining()) {
        flush(block, stream);
      }
    }
    flush(block, stream);
  }

  private static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.ISO_8859_1);
  }

  private static void flush(ByteBuffer block, OutputStream stream) throws IOException {
    stream.write(block.array(), block.arrayOffset(), block.position());
    block.clear();
  }
}
