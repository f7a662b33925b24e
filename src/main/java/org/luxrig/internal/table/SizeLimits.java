package org.luxrig.internal.table;

import java.nio.file.Path;
import java.util.Locale;
import org.luxrig.InputException;

/** The size limits of a file of samples. Each is checked before any memory is allocated. */
public final class SizeLimits {
  public static final int SAMPLES = 250_000_000;
  public static final int SERIES = 4096;
  public static final int LINE_CHARACTERS = 1 << 25;
  public static final long FILE_BYTES = 64L << 30;
  public static final long PIPE_BYTES = 1L << 30;
  public static final int NESTING = 32;

  /** A table must begin within this many lines, and as many may follow its end. */
  public static final int HEAD_LINES = 2000;

  private SizeLimits() {}

  /** Refuses series that are too long, too many, or too large for the heap. */
  public static void check(Path path, long samples, long series) {
    if (samples > SAMPLES) {
      throw beyond(path.toString(), SAMPLES, "samples in a series");
    }
    if (series > SERIES) {
      throw beyond(path.toString(), SERIES, "columns or channels");
    }
    checkHeap(path, samples * series * Double.BYTES);
  }

  public static void checkHeap(Path path, long bytes) {
    if (bytes > Runtime.getRuntime().maxMemory()) {
      throw heapTooSmall(path, bytes);
    }
  }

  public static InputException beyond(String place, long limit, String what) {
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
  public static InputException heapTooSmall(Path path, long bytes) {
    long heap = Runtime.getRuntime().maxMemory();
    return new InputException(
        "%s: does not fit in the %s MB of memory that Java may use; give it more, as in LUXRIG_OPTS=-Xmx%sg, or save a part of the file"
            .formatted(path, heap >> 20, ((3 * Math.max(heap, bytes)) >> 30) + 1));
  }
}
