package org.luxrig.cli;

import java.io.PrintWriter;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.format.Quantities;

/**
 * Progress on standard error: one bar at a terminal, and in a log a line for each task, and an
 * estimate of its time after a few seconds and then each half minute.
 */
final class TerminalProgress implements Progress, AutoCloseable {
  private static final int WIDTH = 79;
  private static final int STEPS = 100;
  private static final long FIRST_ESTIMATE_NANOS = 4_000_000_000L;
  private static final long LOG_NANOS = 30_000_000_000L;
  private static final String BLANK = "\r" + " ".repeat(WIDTH) + "\r";

  private final PrintWriter err;

  /** Java cannot tell whether standard error is a terminal, so the launcher says. */
  private final boolean interactive = Boolean.getBoolean("luxrig.terminal");

  private String current = "";
  private long began;
  private long logged;
  private @Nullable ProgressBar bar;

  TerminalProgress(PrintWriter err) {
    this.err = err;
  }

  @Override
  public void update(String task, double fraction) {
    if (!task.equals(current)) {
      close();
      current = task;
      began = System.nanoTime();
      logged = began;
      if (interactive) {
        bar =
            new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(STEPS)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200)
                .setConsumer(new DelegatingProgressBarConsumer(line -> draw("\r" + line), WIDTH))
                .build();
      } else {
        err.println(task + "...");
      }
    }
    if (bar != null) {
      bar.stepTo(Math.round(fraction * STEPS));
    } else if (!interactive
        && fraction > 0
        && fraction < 1
        && System.nanoTime() - logged > (logged == began ? FIRST_ESTIMATE_NANOS : LOG_NANOS)) {
      logged = System.nanoTime();
      err.println(
          "%s: %d%%, and %s to go..."
              .formatted(
                  task,
                  (int) (fraction * STEPS),
                  Quantities.duration((logged - began) / 1e9 * (1 - fraction) / fraction)));
    }
  }

  private void draw(String text) {
    err.print(text);
    err.flush();
  }

  @Override
  public void warn(String message) {
    err.println((bar == null ? "" : BLANK) + "warning: " + message);
  }

  /** Clears the bar. */
  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      bar = null;
      draw(BLANK);
    }
  }
}
