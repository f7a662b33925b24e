package org.luxrig.format;

import java.nio.file.Path;
import java.util.Locale;
import org.luxrig.InputException;

/** How large a file of samples may be. Each is checked before the memory is taken. */
final class Limits {
  static final int SAMPLES = 250_000_000;
  static final int SERIES = 4096;
  static final int LINE_CHARACTERS = 1 << 25;
  static final long FILE_BYTES = 64L << 30;
  static final long PIPE_BYTES = 1L << 30;
  static final int NESTING = 32;

  private Limits() {}

  /** Refuses series that are too long, too many, or too large for the heap. */
  static void check(Path path, long samples, long series) {
    if (samples > SAMPLES) {
      throw beyond(path.toString(), SAMPLES, "samples in a series");
    }
    if (series > SERIES) {
      throw beyond(path.toString(), SERIES, "columns or channels");
    }
    checkHeap(path, samples * series * Double.BYTES);
  }

  static void checkHeap(Path path, long bytes) {
    if (bytes > Runtime.getRuntime().maxMemory()) {
      throw heapTooSmall(path, bytes);
    }
  }

  static InputException beyond(String place, long limit, String what) {
    return new InputException(
        String.format(
            Locale.ROOT,
            "%s: has more than %,d %s, which is the limit; check that it is the right file and not"
                + " damaged, or save a part of it",
            place,
            limit,
            what));
  }

  /** Suggests a heap with room to compute on that many bytes. */
  static InputException heapTooSmall(Path path, long bytes) {
    long heap = Runtime.getRuntime().maxMemory();
    return new InputException(
        "%s: does not fit in the %s MB of memory that Java may use; give it more, as in LUXRIG_OPTS=-Xmx%sg, or save a part of the file"
            .formatted(path, heap >> 20, ((3 * Math.max(heap, bytes)) >> 30) + 1));
  }
}
