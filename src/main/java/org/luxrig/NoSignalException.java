package org.luxrig;

/** The rig works, but what it sent cannot be found in what it recorded. */
public final class NoSignalException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public NoSignalException(String message) {
    super(message);
  }
}
