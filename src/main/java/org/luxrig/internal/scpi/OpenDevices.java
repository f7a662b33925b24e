package org.luxrig.internal.scpi;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** What a rig has opened. It is closed with the rig, or else when the program ends. */
final class OpenDevices {
  private static final Set<OpenDevices> ALL = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> ALL.forEach(OpenDevices::close), "luxrig-output-off"));
  }

  private final Deque<Runnable> closers = new ArrayDeque<>();

  /** Adds something that is closed before all that was added earlier. */
  synchronized void add(Runnable closer) {
    closers.addFirst(closer);
    ALL.add(this);
  }

  synchronized void addToCloseLast(Runnable closer) {
    closers.addLast(closer);
  }

  synchronized void close() {
    while (!closers.isEmpty()) {
      closers.removeFirst().run();
    }
    ALL.remove(this);
  }
}
