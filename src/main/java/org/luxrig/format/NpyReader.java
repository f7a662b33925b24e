package org.luxrig.format;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.internal.binary.SampleBudget;
import org.luxrig.internal.binary.SampleType;

/** Reads NumPy's .npy files of real numbers, in one or two dimensions. */
final class NpyReader {
  static final String NOT_REAL =
      "not an array of real numbers in one or two dimensions; save it with"
          + " numpy.save(name, x.real.astype(float).ravel())";

  private static final Pattern TYPE =
      Pattern.compile("'descr':\\s*'([<>|=])(f[48]|[iu][1248]|b1)'");
  private static final Pattern SHAPE =
      Pattern.compile("'shape':\\s*\\((?:(\\d{1,18})L?,\\s*(?:(\\d{1,18})L?,?\\s*)?)?\\)");
  private static final int LONGEST_HEADER = 1 << 16;

  private NpyReader() {}

  static SampleFile read(SourceFile source) throws IOException {
    try (InputStream stream = source.open()) {
      double[][] values =
          array(stream, source.size(), new SampleBudget(source.path()))
              .orElseThrow(() -> source.refusal(NOT_REAL));
      return TimeBase.ofArrays(source, ".npy", Series.numbered("column", values, null));
    } catch (EOFException e) {
      throw source.refusal("this .npy file is cut short or damaged; copy or save it again");
    }
  }

  /**
   * The array in a stream of {@code size} bytes, along its longer side, unless it is of another
   * kind.
   *
   * @throws EOFException if it is shorter than its header says
   */
  static Optional<double[][]> array(InputStream stream, long size, SampleBudget budget)
      throws IOException {
    byte[] magic = stream.readNBytes(8);
    if (size < 12) {
      throw cutShort();
    }
    int lengthBytes = magic[6] == 1 ? 2 : 4;
    int headerBytes =
        ByteBuffer.wrap(Arrays.copyOf(stream.readNBytes(lengthBytes), 4))
            .order(ByteOrder.LITTLE_ENDIAN)
            .getInt();
    long dataBytes = size - magic.length - lengthBytes - headerBytes;
    if (headerBytes < 0 || headerBytes > LONGEST_HEADER || dataBytes < 0) {
      throw cutShort();
    }
    String header = new String(stream.readNBytes(headerBytes), StandardCharsets.ISO_8859_1);
    Matcher type = TYPE.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    if (!type.find() || !shape.find()) {
      return Optional.empty();
    }
    ByteOrder order = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    String code = type.group(2).replace('b', 'u');
    SampleType stored = SampleType.of(code.substring(0, 1), Byte.SIZE * (code.charAt(1) - '0'));
    long rows = shape.group(1) == null ? 1 : Long.parseLong(shape.group(1));
    long columns = shape.group(2) == null ? 1 : Long.parseLong(shape.group(2));
    if (rows == 0 || columns == 0) {
      return Optional.of(new double[0][]);
    }
    if (rows > dataBytes / stored.bytes / columns) {
      throw cutShort();
    }
    budget.admit(Math.max(rows, columns), Math.min(rows, columns));
    int samples = (int) Math.max(rows, columns);
    int count = (int) Math.min(rows, columns);
    boolean byColumn = header.matches("(?s).*'fortran_order':\\s*True.*");
    if (byColumn != (rows >= columns)) {
      return Optional.of(stored.read(stream, order, count, samples));
    }
    double[][] values = new double[count][];
    for (int i = 0; i < count; i++) {
      values[i] = stored.read(stream, order, 1, samples)[0];
    }
    return Optional.of(values);
  }

  private static EOFException cutShort() {
    return new EOFException("the array is shorter than its header says");
  }
}
