package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Ordered-statistics decoding of a Reed-Solomon code. The k most reliable symbols fix a codeword,
 * so it tries changes to those, the cheapest first. It stops when a change alone costs more than
 * the best codeword. That is maximum likelihood, unless the budget runs out first.
 */
final class OrderedStatistics {
  private static final int BUDGET = 20_000;

  /** Each pass allows changes that cost this much more, in nats, than the last. */
  private static final float WIDENING = 2;

  private final ReedSolomon code;
  private final Reliabilities word;
  private final int[] order;
  private final int[][] generator;

  /** For each of the k places, its other symbols from the cheapest, once they are needed. */
  private final int[][] alternatives;

  private final int[] data;

  /** The other n - k symbols, at each depth of the search. */
  private final int[][] rest;

  private int tried;
  private float limit;
  private float cheapestSkipped;

  private OrderedStatistics(ReedSolomon code, Reliabilities word) {
    this.code = code;
    this.word = word;
    order = word.mostReliableFirst();
    generator = code.generator(order);
    alternatives = new int[code.dataSymbols][0];
    data = new int[code.dataSymbols];
    rest = new int[code.dataSymbols + 1][code.paritySymbols()];
  }

  /** Offers the codewords that it finds, and tells whether no likelier one can be left. */
  static boolean decode(ReedSolomon code, Reliabilities word, BerlekampMassey algebraic) {
    OrderedStatistics search = new OrderedStatistics(code, word);
    // A long code has too many doubtful symbols to try, so Forney's erasures go first.
    for (int erased = 2;
        erased < code.paritySymbols() && code.field.size > 16 && !word.isSettled();
        erased += 2) {
      word.offer(
          algebraic.decode(Arrays.copyOfRange(search.order, code.length - erased, code.length)));
    }
    search.run();
    return search.tried < BUDGET;
  }

  private void run() {
    for (int i = 0; i < data.length; i++) {
      data[i] = word.decisions[order[i]];
      code.field.addScaled(rest[0], data[i], generator[i], rest[0].length);
    }
    weigh(rest[0], 0);
    while (cheapestSkipped < word.bestCost() && tried < BUDGET && !word.isSettled()) {
      limit = cheapestSkipped + WIDENING;
      cheapestSkipped = Float.POSITIVE_INFINITY;
      change(data.length - 1, 0, 0);
    }
  }

  /** Tries one more change, at {@code from} or at a surer place. */
  private void change(int from, int depth, float spent) {
    for (int i = from; i >= 0 && affordable(spent + word.margins()[order[i]]); i--) {
      int decided = data[i];
      for (int symbol : alternatives(i)) {
        float cost = spent + word.cost(order[i], symbol);
        if (!affordable(cost)) {
          break;
        }
        tried++;
        data[i] = symbol;
        int[] others = rest[depth + 1];
        System.arraycopy(rest[depth], 0, others, 0, others.length);
        code.field.addScaled(others, symbol ^ decided, generator[i], others.length);
        weigh(others, cost);
        change(i - 1, depth + 1, cost);
      }
      data[i] = decided;
    }
  }

  private boolean affordable(float cost) {
    if (cost > limit) {
      cheapestSkipped = Math.min(cheapestSkipped, cost);
    }
    return cost <= limit && cost < word.bestCost() && tried < BUDGET;
  }

  private int[] alternatives(int index) {
    if (alternatives[index].length == 0) {
      int place = order[index];
      alternatives[index] =
          IntStream.range(0, code.field.size)
              .filter(
                  symbol ->
                      symbol != word.decisions[place] && word.cost(place, symbol) < word.bestCost())
              .mapToLong(
                  symbol ->
                      (long) Float.floatToIntBits(word.cost(place, symbol) + 0f) << Integer.SIZE
                          | symbol)
              .sorted()
              .mapToInt(key -> (int) key)
              .toArray();
    }
    return alternatives[index];
  }

  private void weigh(int[] others, float spent) {
    float cost = spent;
    for (int j = 0; j < others.length && cost < word.bestCost(); j++) {
      cost += word.cost(order[data.length + j], others[j]);
    }
    if (cost < word.bestCost()) {
      int[] codeword = new int[code.length];
      for (int i = 0; i < codeword.length; i++) {
        codeword[order[i]] = i < data.length ? data[i] : others[i - data.length];
      }
      word.offer(codeword);
    }
  }
}
