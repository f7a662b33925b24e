package org.luxrig.scheme.weight;

import java.util.function.ToLongFunction;

/**
 * The iterative sorting decoder (Figure 2.4). It picks the strongest chips as a word, subtracts
 * that word's interference, and sorts again for as long as the distance falls.
 */
record IterativeSortingDecoder(WordSet words) implements ToLongFunction<FrameWindow> {
  private static final int MOST_ROUNDS = 20;

  @Override
  public long applyAsLong(FrameWindow window) {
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

  private static float[] withoutInterference(float[] received, long word, FrameWindow window) {
    float[] cleaned = received.clone();
    ExpectedSamples arrival = window.expected();
    int previous = -1;
    for (long rest = word; rest != 0; rest &= rest - 1) {
      int lit = Long.numberOfTrailingZeros(rest);
      for (int chip = 0; chip < cleaned.length; chip++) {
        // An adjusted transmitter relies on the remains of earlier chips, so those are not
        // subtracted from lit chips.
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
