package org.luxrig.signal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.luxrig.InputException;

/** The threads that share one job. With one thread, the caller does all the work. */
public final class Workers implements AutoCloseable {
  private final int threads;
  private final ExecutorService pool;

  public Workers(int threads) {
    if (threads < 1 || threads > 1024) {
      throw new InputException("--threads is " + threads + "; give a number from 1 to 1024");
    }
    this.threads = threads;
    pool = Executors.newFixedThreadPool(threads, daemons("luxrig-worker"));
  }

  public int threads() {
    return threads;
  }

  /** Starts a task, and returns what waits for its result. */
  public <T> Supplier<T> start(Supplier<T> task) {
    if (threads == 1) {
      T result = task.get();
      return () -> result;
    }
    CompletableFuture<T> future = CompletableFuture.supplyAsync(task, pool);
    return () -> await(future);
  }

  /** Waits for a result, and throws what the task threw. */
  public static <T> T await(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Runs a task for each index below {@code count}, and waits. Never call it from such a task. */
  public void forEach(int count, IntConsumer task) {
    AtomicInteger next = new AtomicInteger();
    Runnable drain =
        () -> {
          for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
            task.accept(i);
          }
        };
    List<CompletableFuture<Void>> others = new ArrayList<>();
    for (int i = 1; i < Math.min(threads, count); i++) {
      others.add(CompletableFuture.runAsync(drain, pool));
    }
    drain.run();
    others.forEach(Workers::await);
  }

  /** Makes threads that do not keep the program from ending. */
  public static ThreadFactory daemons(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
