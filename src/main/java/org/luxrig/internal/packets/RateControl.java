package org.luxrig.internal.packets;

import java.util.Arrays;

/**
 * Picks one of several schemes, the fastest first, by how many packets pass. It steps down when the
 * next one would carry more, and tries the one above after a run of good bursts. Each failed try
 * doubles that run (adaptive auto rate fallback; Lacage, Manshaei and Turletti, 2004).
 */
final class RateControl {
  /** What the next scheme down is expected to carry, as a part of its rate. */
  private static final double EXPECTED = 0.85;

  /** A burst is good if this part of its packets pass. */
  private static final double GOOD = 0.9;

  private static final int FIRST_PATIENCE = 2;
  private static final int MOST_PATIENCE = 16;

  /** With this many times the power at which the scheme above failed, it is tried at once. */
  private static final double BRIGHTER = 1.4;

  private final double[] rates;
  private final double[] failedAtPower;
  private int current;
  private int goodBursts;
  private int patience = FIRST_PATIENCE;
  private boolean trying;

  /** Starts at one of the schemes, whose rates are in bits a chip. */
  RateControl(double[] rates, int first) {
    this.rates = rates;
    current = first;
    failedAtPower = new double[rates.length];
    Arrays.fill(failedAtPower, Double.POSITIVE_INFINITY);
  }

  int current() {
    return current;
  }

  /**
   * Hears of a burst.
   *
   * @param passed the part of its packets that passed, of those that no blockage met
   * @param payloadPart the part of a packet that is payload
   * @param power of the light that arrived
   */
  void hear(double passed, double payloadPart, double power) {
    boolean wasTrying = trying;
    trying = false;
    if (current + 1 < rates.length
        && passed * payloadPart * rates[current] < EXPECTED * rates[current + 1]
        && passed < GOOD) {
      failedAtPower[current] = power;
      patience = wasTrying ? Math.min(MOST_PATIENCE, 2 * patience) : FIRST_PATIENCE;
      current = Math.min(rates.length - 1, current + (passed == 0 && !wasTrying ? 2 : 1));
      goodBursts = 0;
      return;
    }
    patience = wasTrying ? FIRST_PATIENCE : patience;
    goodBursts = passed >= GOOD ? goodBursts + 1 : 0;
    if (current > 0
        && goodBursts > 0
        && (goodBursts >= patience || power > BRIGHTER * failedAtPower[current - 1])) {
      current--;
      goodBursts = 0;
      trying = true;
    }
  }
}
