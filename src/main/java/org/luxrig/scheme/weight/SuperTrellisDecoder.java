package org.luxrig.scheme.weight;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The Viterbi algorithm over joint states of the weight so far and the chips that the channel still
 * remembers (section 2.3.4). With every survivor it is maximum likelihood. With a bound it keeps
 * those that are likeliest, counting the words that each can still become, which suits long
 * channels.
 *
 * @param memory how many chips a sample depends on besides its own
 */
record SuperTrellisDecoder(WordSet words, int memory, int survivors)
    implements ToLongFunction<FrameWindow> {
  /** A state and its weight fit in one number up to this memory. */
  private static final int MOST_MERGED_MEMORY = 56;

  /** A bounded search also drops a path that is under 1e-10 as likely as the best, so far. */
  private static final double PRUNING_MARGIN = 46;

  @Override
  public long applyAsLong(FrameWindow window) {
    Paths paths = new Paths(1);
    paths.add(0, 0, 0);
    for (int chip = 0; chip < words.chips(); chip++) {
      boolean merges =
          chip >= memory
              && memory <= MOST_MERGED_MEMORY
              && words.goesByWeight()
              && !window.expected().isAdjusted();
      paths = extended(paths, chip, window);
      if (survivors != WeightCode.ALL) {
        paths.dropBeyond(PRUNING_MARGIN);
      }
      if (merges || paths.count > survivors) {
        paths = thinned(paths, merges ? chip + 1 - memory : -1);
      }
    }
    long best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < paths.count; i++) {
      double total = paths.costs[i] + window.distance(paths.words[i], words.chips());
      if (total < least) {
        least = total;
        best = paths.words[i];
      }
    }
    return best;
  }

  private Paths extended(Paths paths, int chip, FrameWindow window) {
    ExpectedSamples arrival = window.expected();
    Paths longer = new Paths(2 * paths.count);
    float[] moments = new float[2];
    for (int i = 0; i < paths.count; i++) {
      long dark = paths.words[i];
      arrival.at(dark, chip, moments);
      for (int lit = 0; lit < 2; lit++) {
        long word = dark | (long) lit << chip;
        double endings = words.logEndings(word, chip + 1);
        if (endings >= 0) {
          float light = lit * arrival.light(chip, Long.SIZE - 1 - Long.numberOfLeadingZeros(dark));
          double cost =
              paths.costs[i]
                  + window.cost(
                      chip,
                      moments[0] + light * arrival.means[0],
                      moments[1] + light * arrival.variances[0]);
          longer.add(word, cost, cost - 2 * endings);
        }
      }
    }
    return longer;
  }

  /**
   * Keeps the best path for each state.
   *
   * @param forgotten how many of the first chips lie outside the state, or -1 if no paths merge
   */
  private Paths thinned(Paths paths, int forgotten) {
    double least = StatUtils.min(paths.ranks, 0, paths.count);
    // Non-negative floats sort as their bit patterns do, and the lowest bits can hold an index.
    long indexMask = 2L * Integer.highestOneBit(paths.count) - 1;
    long[] order = new long[paths.count];
    Arrays.setAll(
        order, i -> (Double.doubleToRawLongBits(paths.ranks[i] - least) & ~indexMask) | i);
    Arrays.sort(order);
    Paths kept = new Paths(Math.min(survivors, paths.count));
    Set<Long> states = new HashSet<>();
    for (int i = 0; i < order.length && kept.count < survivors; i++) {
      int path = (int) (order[i] & indexMask);
      long word = paths.words[path];
      if (forgotten < 0
          || states.add(
              (forgotten < Long.SIZE ? word >>> forgotten << 7 : 0) | Long.bitCount(word))) {
        kept.add(word, paths.costs[path], 0);
      }
    }
    return kept;
  }

  /** Partial words, each with its distance so far and its rank metric. */
  private static final class Paths {
    private final long[] words;
    private final double[] costs;
    private final double[] ranks;
    private int count;

    Paths(int capacity) {
      words = new long[capacity];
      costs = new double[capacity];
      ranks = new double[capacity];
    }

    void dropBeyond(double margin) {
      double limit = StatUtils.min(ranks, 0, count) + margin;
      int all = count;
      count = 0;
      for (int i = 0; i < all; i++) {
        if (ranks[i] <= limit) {
          add(words[i], costs[i], ranks[i]);
        }
      }
    }

    void add(long word, double cost, double rank) {
      words[count] = word;
      costs[count] = cost;
      ranks[count++] = rank;
    }
  }
}
