package org.luxrig.channel;

/** Whether a channel carries light or molecules. */
public enum Medium {
  /** A chip is a level of light. */
  LIGHT,
  /** A chip is a number of molecules, which diffuse to a sphere that counts them. */
  DIFFUSION,
  /** A chip is one of two kinds of molecule, which drift and may overtake each other. */
  BROWNIAN;

  /** Whether a chip goes on arriving for ever, so that its response has no last tap. */
  public boolean hasEndlessTail() {
    return this != LIGHT;
  }

  /**
   * Whether the receiver knows when each chip is released. Lag 0 is then fixed, and a response may
   * not be shifted or have its first taps dropped.
   */
  public boolean isTimedFromRelease() {
    return this != LIGHT;
  }
}
