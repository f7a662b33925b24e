package org.luxrig.rig;

/** A burst was broken off, but the rig still works, so playing it again may succeed. */
public final class BrokenBurstException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The message names the device, the cause and the remedy. */
  public BrokenBurstException(String message) {
    super(message);
  }
}
