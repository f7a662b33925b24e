package org.luxrig.internal.virtual.instruments;

import java.util.ArrayDeque;
import java.util.Deque;

/** An instrument's error queue and its standard event status register (IEEE 488.2). */
final class ErrorQueue {
  private static final int CAPACITY = 20;
  private static final int OPERATION_COMPLETE = 1;
  private static final int EXECUTION_ERROR = 16;
  private static final int COMMAND_ERROR = 32;

  private final Deque<ScpiException> errors = new ArrayDeque<>();
  private int status;

  void add(ScpiException error) {
    status |= error.code() / 100 == -1 ? COMMAND_ERROR : EXECUTION_ERROR;
    if (errors.size() < CAPACITY) {
      errors.add(error);
    } else {
      errors.removeLast();
      errors.add(new ScpiException(-350, "Queue overflow"));
    }
  }

  boolean isEmpty() {
    return errors.isEmpty();
  }

  /** Removes the oldest error. */
  ScpiException next() {
    return errors.isEmpty() ? new ScpiException(0, "No error") : errors.remove();
  }

  void completeOperation() {
    status |= OPERATION_COMPLETE;
  }

  /** Reads the register, which clears it. */
  int takeStatus() {
    int taken = status;
    status = 0;
    return taken;
  }

  void clear() {
    errors.clear();
    status = 0;
  }
}
