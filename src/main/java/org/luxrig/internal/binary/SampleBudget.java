package org.luxrig.internal.binary;

import java.nio.file.Path;
import org.luxrig.internal.table.SizeLimits;

/** Counts the series of one file, and refuses those that would pass a limit or fill the heap. */
public final class SampleBudget {
  private final Path path;
  private long series;
  private long bytes;

  public SampleBudget(Path path) {
    this.path = path;
  }

  /** Call this before the series are allocated. */
  public void admit(long samples, long count) {
    SizeLimits.check(path, samples, count);
    series += count;
    bytes += samples * count * Double.BYTES;
    SizeLimits.check(path, 0, series);
    SizeLimits.checkHeap(path, bytes);
  }
}
