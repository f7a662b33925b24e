package org.luxrig.run;

import java.util.Locale;

/** Which bursts of a measurement to keep the captures of. */
public enum Captures {
  ALL,
  /** Those with a frame error. They suit a study of the failures, but not a comparison. */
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
