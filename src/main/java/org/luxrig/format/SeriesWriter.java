package org.luxrig.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import org.luxrig.InputException;

/** Writes a series in the format that a file's extension names. */
public final class SeriesWriter {
  private static final int NPY_HEADER_BYTES = 128;

  private final Path file;
  private final boolean npy;

  private SeriesWriter(Path file, boolean npy) {
    this.file = file;
    this.npy = npy;
  }

  /** Fails now, before any work, if the file could not be written. */
  public static SeriesWriter to(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    if (!name.endsWith(".csv") && !name.endsWith(".npy")) {
      throw new InputException(
          file + ": its extension names no format that luxrig writes; use .csv or .npy");
    }
    Storage.checkWritable(file);
    return new SeriesWriter(file, name.endsWith(".npy"));
  }

  /** Writes in single precision. Only CSV keeps the rate, as a time column. */
  public void write(Series series) {
    Storage.write(file, stream -> stream.write(npy ? npy(series) : csv(series)));
  }

  private static byte[] npy(Series series) {
    float[] samples = series.samples(0);
    String fields =
        "{'descr': '<f4', 'fortran_order': False, 'shape': (" + samples.length + ",), }";
    int length = NPY_HEADER_BYTES - 10;
    ByteBuffer bytes =
        ByteBuffer.allocate(NPY_HEADER_BYTES + Float.BYTES * samples.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    bytes.put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1)).putChar((char) length);
    bytes.put(
        (fields + " ".repeat(length - 1 - fields.length()) + "\n")
            .getBytes(StandardCharsets.US_ASCII));
    bytes.asFloatBuffer().put(samples);
    return bytes.array();
  }

  private static byte[] csv(Series series) {
    Double rateHz = series.sampleRateHz();
    StringBuilder text =
        new StringBuilder(rateHz == null ? "" : "time (s),").append(series.name()).append('\n');
    for (int n = 0; n < series.values().length; n++) {
      text.append(rateHz == null ? "" : n / rateHz + ",")
          .append((float) series.values()[n])
          .append('\n');
    }
    return text.toString().getBytes(StandardCharsets.UTF_8);
  }
}
