package org.luxrig;

/** Listens to a long computation. Every call comes from the thread that started the work. */
public interface Progress {
  /** Ignores progress and warnings. */
  Progress SILENT = new Progress() {};

  /** Reports that {@code fraction}, from 0 to 1, of a task is done. A new name starts a task. */
  default void update(String task, double fraction) {}

  /** Reports something that makes a result less trustworthy. */
  default void warn(String message) {}
}
