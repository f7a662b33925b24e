package org.luxrig.rig.pi;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryUsage;
import org.luxrig.format.Quantities;

/**
 * Counts the pauses of the sampling loop during one burst, and keeps the garbage collector out of
 * it.
 */
final class Pauses {
  /** Pi4J allocates about 900 bytes in each SPI transfer, and a sample can take two. */
  private static final long BYTES_A_SAMPLE = 2048;

  private final long collectionsBefore;
  private int count;
  private double longestNanos;
  private boolean behind;

  /** Collects the garbage now, if the burst's own would otherwise cause a collection. */
  Pauses(long samples) {
    for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
      MemoryUsage usage = pool.getUsage();
      if (pool.getName().contains("Eden")
          && usage.getCommitted() - usage.getUsed() < BYTES_A_SAMPLE * samples) {
        System.gc();
      }
    }
    collectionsBefore = collections();
  }

  private static long collections() {
    return ManagementFactory.getGarbageCollectorMXBeans().stream()
        .mapToLong(GarbageCollectorMXBean::getCollectionCount)
        .sum();
  }

  /**
   * Notes how late an iteration ended. Those that are still catching up belong to the same pause.
   */
  void note(double lateNanos, double periodNanos) {
    boolean late = lateNanos > periodNanos;
    count += late && !behind ? 1 : 0;
    behind = late;
    longestNanos = Math.max(longestNanos, lateNanos);
  }

  boolean any() {
    return count > 0;
  }

  @Override
  public String toString() {
    return "sampling paused %s for %s, %s"
        .formatted(
            count == 1 ? "once" : count + " times",
            (count == 1 ? "" : "up to ") + Quantities.show(longestNanos / 1e9, "s"),
            collections() > collectionsBefore
                ? "while Java collected garbage"
                : "while the system did other work");
  }
}
