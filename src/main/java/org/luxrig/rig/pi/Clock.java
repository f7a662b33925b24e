package org.luxrig.rig.pi;

import java.util.concurrent.locks.LockSupport;

/** Monotonic time in nanoseconds. */
interface Clock {
  /** The scheduler may wake a thread this much too late, so the end of a wait is spun. */
  long SPIN_NANOS = 2_000_000;

  Clock SYSTEM = System::nanoTime;

  long nanos();

  default void waitUntil(long deadline) {
    for (long left = deadline - nanos(); left > 0; left = deadline - nanos()) {
      if (left > SPIN_NANOS) {
        LockSupport.parkNanos(left - SPIN_NANOS);
      } else {
        Thread.onSpinWait();
      }
    }
  }
}
