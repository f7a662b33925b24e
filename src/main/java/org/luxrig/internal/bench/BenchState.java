package org.luxrig.internal.bench;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;

/** The state that the bench's page shows. Readers take the newest, so none can block the rig. */
public final class BenchState {
  private final Json fields = new Json();
  private long sequence;

  public synchronized void show(Json changed) {
    fields.putAll(changed).put("sequence", ++sequence);
    notifyAll();
  }

  public void show(String name, @Nullable Object value) {
    show(new Json().put(name, value));
  }

  synchronized @Nullable Object get(String name) {
    return fields.get(name);
  }

  /** Waits until the state's sequence number differs from {@code seen}, or for the timeout. */
  public synchronized Json after(long seen, Duration timeout) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (sequence == seen && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    return new Json().putAll(fields);
  }

  /** Rounds to four decimals, which is finer than any screen and keeps the JSON short. */
  static double[] rounded(double[] values) {
    return Arrays.stream(values).map(value -> Math.rint(value * 1e4) / 1e4).toArray();
  }
}
