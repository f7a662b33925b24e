package org.luxrig.internal.measure;

/** How a receiver follows a link. The names are part of the run format. */
public enum Tracking {
  /** The link is taken to be as it was calibrated. */
  OFF,

  /** Bursts whose pilots do not fit the calibration are tracked. */
  ON,

  /** The same, and the link changed while it was calibrated, so a network follows it throughout. */
  MOVING;

  public static Tracking of(boolean on) {
    return on ? ON : OFF;
  }
}
