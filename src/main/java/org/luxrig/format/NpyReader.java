package org.luxrig.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.InputException;

/** Reads NumPy's .npy files of real numbers, in one or two dimensions. */
final class NpyReader {
  private static final Pattern TYPE =
      Pattern.compile("'descr':\\s*'([<>|=])(f[48]|[iu][1248]|b1)'");
  private static final Pattern SHAPE =
      Pattern.compile("'shape':\\s*\\((\\d{1,9})L?,\\s*(?:(\\d{1,9})L?,?\\s*)?\\)");

  private NpyReader() {}

  static List<Series> read(Path path, byte[] bytes) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (bytes.length < 12) {
      throw cutShort(path);
    }
    int headerAt = bytes[6] == 1 ? 10 : 12;
    int headerBytes = bytes[6] == 1 ? buffer.getChar(8) : buffer.getInt(8);
    if (headerBytes < 0 || headerBytes > bytes.length - headerAt) {
      throw cutShort(path);
    }
    String header = new String(bytes, headerAt, headerBytes, StandardCharsets.ISO_8859_1);
    Matcher type = TYPE.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    if (!type.find() || !shape.find()) {
      throw new InputException(
          path
              + ": not an array of real numbers in one or two dimensions; save it with"
              + " numpy.save(name, x.real.astype(float).ravel())");
    }
    buffer.order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    int rows = Integer.parseInt(shape.group(1));
    int columns = shape.group(2) == null ? 1 : Integer.parseInt(shape.group(2));
    String code = type.group(2);
    int size = code.charAt(1) - '0';
    int dataAt = headerAt + headerBytes;
    if ((long) rows * columns > (bytes.length - dataAt) / size) {
      throw cutShort(path);
    }
    boolean byColumn = header.matches("(?s).*'fortran_order':\\s*True.*");
    return Series.ofMatrix(
        "column",
        rows,
        columns,
        (row, column) ->
            value(
                buffer,
                dataAt + size * (byColumn ? column * rows + row : row * columns + column),
                code));
  }

  private static double value(ByteBuffer buffer, int at, String code) {
    return switch (code) {
      case "f4" -> buffer.getFloat(at);
      case "f8" -> buffer.getDouble(at);
      case "i1" -> buffer.get(at);
      case "u1", "b1" -> Byte.toUnsignedInt(buffer.get(at));
      case "i2" -> buffer.getShort(at);
      case "u2" -> buffer.getChar(at);
      case "i4" -> buffer.getInt(at);
      case "u4" -> (double) Integer.toUnsignedLong(buffer.getInt(at));
      case "i8" -> (double) buffer.getLong(at);
      default -> Double.parseDouble(Long.toUnsignedString(buffer.getLong(at)));
    };
  }

  private static InputException cutShort(Path path) {
    return new InputException(path + ": this .npy file is cut short; copy or save it again");
  }
}
