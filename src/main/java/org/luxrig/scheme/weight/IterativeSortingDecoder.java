package org.luxrig.scheme.weight;

import java.util.function.ToLongFunction;

/** Sorts, takes away the interference of that word, and sorts again while it helps (Figure 2.4). */
record IterativeSortingDecoder(Words words) implements ToLongFunction<Window> {
  private static final int MOST_ROUNDS = 20;

  @Override
  public long applyAsLong(Window window) {
    float[] received = window.strongest(words.chips());
    long word = words.best(received);
    double distance = window.distance(word, 0);
    for (int round = 1; round < MOST_ROUNDS; round++) {
      long next = words.best(withoutInterference(received, word, window));
      double nearer = next == word ? Double.POSITIVE_INFINITY : window.distance(next, 0);
      if (nearer > distance) {
        break;
      }
      word = next;
      distance = nearer;
    }
    return word;
  }

  private static float[] withoutInterference(float[] received, long word, Window window) {
    float[] cleaned = received.clone();
    Arrival arrival = window.arrival();
    int previous = -1;
    for (long rest = word; rest != 0; rest &= rest - 1) {
      int lit = Long.numberOfTrailingZeros(rest);
      for (int chip = 0; chip < cleaned.length; chip++) {
        // An adjusted transmitter counts on what lingers, so lit chips keep theirs.
        boolean wanted = chip == lit || (arrival.isAdjusted() && (word >>> chip & 1) == 1);
        cleaned[chip] -=
            wanted || window.own(chip) < lit
                ? 0
                : arrival.light(lit, previous) * arrival.means[window.own(chip) - lit];
      }
      previous = lit;
    }
    return cleaned;
  }
}
