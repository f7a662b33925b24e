package org.luxrig.lab;

/** What to do about the curve of a rig's LED. */
public enum CurveUse {
  /** Fit it, so that receivers and predictions allow for it. */
  FIT,
  /** Assume that the LED is linear. */
  IGNORE,
  /** Fit it, and drive the LED through its inverse. */
  PREDISTORT
}
