package org.luxrig.format;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.InputException;
import org.luxrig.internal.table.SizeLimits;

/** Reads NumPy's .npy files of real numbers, in one or two dimensions. */
final class NpyReader {
  private static final Pattern TYPE =
      Pattern.compile("'descr':\\s*'([<>|=])(f[48]|[iu][1248]|b1)'");
  private static final Pattern SHAPE =
      Pattern.compile("'shape':\\s*\\((\\d{1,18})L?,\\s*(?:(\\d{1,18})L?,?\\s*)?\\)");
  private static final int LONGEST_HEADER = 1 << 16;

  private NpyReader() {}

  static SampleFile read(SourceFile source) throws IOException {
    try (InputStream stream = source.open()) {
      byte[] magic = stream.readNBytes(8);
      if (source.size() < 12) {
        throw cutShort(source);
      }
      int lengthBytes = magic[6] == 1 ? 2 : 4;
      int headerBytes =
          ByteBuffer.wrap(Arrays.copyOf(stream.readNBytes(lengthBytes), 4))
              .order(ByteOrder.LITTLE_ENDIAN)
              .getInt();
      long dataBytes = source.size() - magic.length - lengthBytes - headerBytes;
      if (headerBytes < 0 || headerBytes > LONGEST_HEADER || dataBytes < 0) {
        throw cutShort(source);
      }
      String header = new String(stream.readNBytes(headerBytes), StandardCharsets.ISO_8859_1);
      return TimeBase.ofArrays(source, ".npy", series(source, stream, header, dataBytes));
    }
  }

  private static List<Series> series(
      SourceFile source, InputStream stream, String header, long dataBytes) throws IOException {
    Matcher type = TYPE.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    if (!type.find() || !shape.find()) {
      throw source.refusal(
          "not an array of real numbers in one or two dimensions; save it with"
              + " numpy.save(name, x.real.astype(float).ravel())");
    }
    ByteOrder order = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    String code = type.group(2).replace('b', 'u');
    SampleType stored = SampleType.of(code.substring(0, 1), Byte.SIZE * (code.charAt(1) - '0'));
    long rows = Long.parseLong(shape.group(1));
    long columns = shape.group(2) == null ? 1 : Long.parseLong(shape.group(2));
    if (rows == 0 || columns == 0) {
      return List.of();
    }
    if (rows > dataBytes / stored.bytes / columns) {
      throw cutShort(source);
    }
    SizeLimits.check(source.path(), Math.max(rows, columns), Math.min(rows, columns));
    int samples = (int) Math.max(rows, columns);
    int count = (int) Math.min(rows, columns);
    boolean byColumn = header.matches("(?s).*'fortran_order':\\s*True.*");
    if (byColumn != (rows >= columns)) {
      return Series.numbered("column", stored.read(stream, order, count, samples), null);
    }
    double[][] values = new double[count][];
    for (int i = 0; i < count; i++) {
      values[i] = stored.read(stream, order, 1, samples)[0];
    }
    return Series.numbered("column", values, null);
  }

  private static InputException cutShort(SourceFile source) {
    return source.refusal("this .npy file is cut short or damaged; copy or save it again");
  }
}
