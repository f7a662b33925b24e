package org.luxrig.run;

import java.util.Locale;

/** Which bursts' captures a measurement keeps: all, those with errors, or none. */
public enum Captures {
  ALL,
  /**
   * Only bursts with a frame error. They suit a study of the failures, but not a comparison of
   * receivers.
   */
  ERRORS,
  NONE;

  public boolean keeps(Tally burst) {
    return this == ALL || (this == ERRORS && burst.frameErrors() > 0);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
