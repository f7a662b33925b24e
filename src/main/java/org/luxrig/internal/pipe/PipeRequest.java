package org.luxrig.internal.pipe;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import org.luxrig.InputException;
import org.luxrig.format.Settings;

/**
 * One request: a line of JSON, and then as many little-endian 32-bit floats as its {@code count}
 * says. docs/scripting.md lists the requests.
 */
record PipeRequest(Settings fields, float[] values) {
  private static final int LONGEST_LINE = 4096;
  private static final int MOST_VALUES = 1 << 28;

  /**
   * Reads the next request, or nothing if the stream ends first.
   *
   * @throws InputException if its line is wrong, after which the stream is out of step
   */
  static Optional<PipeRequest> read(InputStream in) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        return Optional.empty();
      }
      if (line.size() == LONGEST_LINE) {
        throw new InputException("a request must begin with a short line of JSON");
      }
      line.write(next);
    }
    Settings fields = Settings.json("the request", line.toByteArray());
    int count = fields.integer("count", 0, 0, MOST_VALUES);
    byte[] bytes = in.readNBytes(Float.BYTES * count);
    if (bytes.length < Float.BYTES * count) {
      return Optional.empty();
    }
    float[] values = new float[count];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(values);
    return Optional.of(new PipeRequest(fields, values));
  }
}
