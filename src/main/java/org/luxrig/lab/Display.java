package org.luxrig.lab;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;

/**
 * What a live bench shows. Readers take the newest state when they are ready, so none can hold up
 * the rig.
 */
final class Display {
  private final Json fields = new Json();
  private long sequence;

  synchronized void show(Json changed) {
    fields.putAll(changed).put("sequence", ++sequence);
    notifyAll();
  }

  void show(String name, @Nullable Object value) {
    show(new Json().put(name, value));
  }

  synchronized @Nullable Object get(String name) {
    return fields.get(name);
  }

  /** The state, as soon as its number is another than {@code seen} or the patience is over. */
  synchronized Json after(long seen, Duration patience) throws InterruptedException {
    long deadline = System.nanoTime() + patience.toNanos();
    while (sequence == seen && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    return new Json().putAll(fields);
  }

  /** Four decimals are finer than any screen, and a quarter of the text. */
  static double[] rounded(double[] values) {
    return Arrays.stream(values).map(value -> Math.rint(value * 1e4) / 1e4).toArray();
  }
}
