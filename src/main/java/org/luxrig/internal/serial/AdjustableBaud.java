package org.luxrig.internal.serial;

import java.util.List;

/** A line to a board that can run at several baud rates, of which the board may know only some. */
public interface AdjustableBaud {
  /** The rates to try, the preferred one first. */
  List<Integer> baudRates();

  int baud();

  /** Changes the rate, and returns whether the port's driver accepted it. */
  boolean setBaud(int baud);
}
