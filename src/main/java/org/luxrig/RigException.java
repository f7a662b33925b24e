package org.luxrig;

import org.jspecify.annotations.Nullable;

/** A rig failed. The message names the device and what to try. */
public final class RigException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean wasOpen;

  public RigException(String message) {
    this(message, null, false);
  }

  public RigException(String message, Throwable cause) {
    this(message, cause, false);
  }

  private RigException(String message, @Nullable Throwable cause, boolean wasOpen) {
    super(message, cause);
    this.wasOpen = wasOpen;
  }

  /** A failure of the device on a port that did open. */
  public static RigException behindOpenPort(String message) {
    return new RigException(message, null, true);
  }

  /** Whether it is known that the port itself opened. */
  public boolean wasOpen() {
    return wasOpen;
  }
}
