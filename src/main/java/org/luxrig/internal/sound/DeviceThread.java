package org.luxrig.internal.sound;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.luxrig.RigException;
import org.luxrig.signal.Workers;

/**
 * Makes calls to the sound system on a thread of their own, under a time limit. When a device or a
 * sound server hangs, Java's calls block in native code, where nothing can interrupt them.
 */
final class DeviceThread implements AutoCloseable {
  private static final int OPENING_SECONDS = 6;
  private static final int WAITS_A_SECOND = 10;

  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(Workers.daemons("luxrig-sound"));

  /** Makes a first call to the sound system, which may take seconds to load and to connect. */
  <T> T open(String place, Supplier<T> task) {
    return call(
        task,
        OPENING_SECONDS,
        "%s: the sound system has not answered for %d s. Restart the sound server, or plug the device in again"
            .formatted(place, OPENING_SECONDS));
  }

  /**
   * Returns what a task returns, or throws what it throws.
   *
   * @throws RigException with the message {@code late}, if the task takes too long
   */
  <T> T call(Supplier<T> task, int seconds, String late) {
    try {
      CompletableFuture<T> result = CompletableFuture.supplyAsync(task, thread);
      // Many short waits, so that a pause of this whole process is not blamed on the device.
      for (int i = 0; i < seconds * WAITS_A_SECOND && !thread.isShutdown(); i++) {
        if (endsSoon(result)) {
          return Workers.await(result);
        }
      }
    } catch (RejectedExecutionException e) {
      throw new RigException("the sound rig is closed", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted while waiting for the sound device");
    }
    throw new RigException(thread.isShutdown() ? "the sound rig is closed" : late);
  }

  private static boolean endsSoon(CompletableFuture<?> result) throws InterruptedException {
    try {
      result.get(1000 / WAITS_A_SECOND, TimeUnit.MILLISECONDS);
      return true;
    } catch (ExecutionException | TimeoutException e) {
      return result.isDone();
    }
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }
}
