package org.luxrig.adapt;

import java.util.Locale;

/** The ways to adapt a receiver (Ülkar 2020, section 3.4). */
public enum Method {
  /** A filter in front of the unchanged network. */
  MMSE,
  /** More training of the network. */
  TRANSFER,
  /** The filter, and then more training behind it. */
  BOTH,

  /**
   * The filter, and then gradient descent alone, as in the thesis: nothing is solved in closed
   * form.
   */
  DESCENT;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
