package org.luxrig.internal.detect;

import java.util.Arrays;

/**
 * One run of the max-log BCJR algorithm along a stream, over only those states that are nearly as
 * likely as the best (Franz and Anderson's T-BCJR). Each state cancels the tail with the symbols of
 * its own survivor. Costs are negative log-likelihoods.
 */
final class TrellisSearch {
  /** A path that costs this much more than the best is dropped, so no level is surer than this. */
  private static final float MARGIN = 20;

  /** Priors are limited to this, so that the samples can still overrule them within the margin. */
  private static final float MOST_PRIOR = 10;

  private static final int MOST_BRANCHES = 1024;
  private static final int BLOCK = 160;
  private static final int OVERLAP = 48;
  private static final int RING = BLOCK + OVERLAP;

  /** The states that are alive at one chip. */
  private static final class Survivors {
    private final float[] costs = new float[MOST_BRANCHES];
    private final int[] cells = new int[MOST_BRANCHES];
    private final long[] histories = new long[MOST_BRANCHES];
    private int count;
  }

  private final Trellis trellis;
  private final float[] samples;
  private final int[] places;
  private final float[] priors;
  private final float[] result;
  private final int[] decided;

  /** The branches of the last chips: how many, their cells, the states they leave, their costs. */
  private final int[] counts = new int[RING];

  private final short[][] cells = new short[RING][MOST_BRANCHES];
  private final short[][] origins = new short[RING][MOST_BRANCHES];
  private final float[][] costs = new float[RING][MOST_BRANCHES];
  private final float[][] totals = new float[RING][MOST_BRANCHES];

  /** For each state, its place among the next survivors, or -1. */
  private final int[] slots;

  private final float[] rest;
  private final Survivors alive = new Survivors();
  private final Survivors next = new Survivors();

  /**
   * Prepares a run.
   *
   * @param samples whitened
   * @param places for each chip, its place in {@code priors} and {@code result}, or -1 if it is
   *     idle
   */
  TrellisSearch(Trellis trellis, float[] samples, int[] places, float[] priors, float[] result) {
    this.trellis = trellis;
    this.samples = samples;
    this.places = places;
    this.priors = priors;
    this.result = result;
    decided = new int[places.length];
    Arrays.fill(decided, trellis.levels);
    slots = new int[trellis.stateCount];
    Arrays.fill(slots, -1);
    rest = new float[trellis.perChip];
  }

  /** Fills in the result, and returns the likeliest symbol of every chip. */
  int[] run() {
    int from = 0;
    while (places[from] < 0) {
      from++;
    }
    int last = places.length - 1;
    while (places[last] < 0) {
      last--;
    }
    int to = Math.min(places.length, last + OVERLAP);
    alive.cells[0] = trellis.states.length - 1;
    alive.count = 1;
    int reached = from;
    for (int first = from; first < to; first += BLOCK) {
      for (; reached < Math.min(to, first + RING); reached++) {
        prune(extend(reached));
      }
      lookBack(first, reached);
    }
    return decided;
  }

  private float prior(int place, int level) {
    float prior = place < 0 ? 0 : priors[place * trellis.levels + level];
    return prior < MOST_PRIOR || prior >= LevelDetector.IMPOSSIBLE ? prior : MOST_PRIOR;
  }

  /** Extends every survivor by each symbol that a chip may have, and returns the least cost. */
  private float extend(int chip) {
    int ring = chip % RING;
    int place = places[chip];
    int lowest = place < 0 ? trellis.levels : 0;
    int highest = place < 0 ? trellis.levels : trellis.levels - 1;
    int at = (chip + trellis.table.firstLag) * trellis.perChip;
    boolean seen = at >= 0 && at < samples.length;
    float least = Float.POSITIVE_INFINITY;
    int count = 0;
    next.count = 0;
    for (int i = 0; i < alive.count; i++) {
      if (seen) {
        takeTail(at, alive.histories[i]);
      }
      for (int symbol = lowest; symbol <= highest; symbol++) {
        int cell = trellis.following[alive.cells[i]] + symbol;
        float cost = prior(place, symbol) + (seen ? cost(cell) : 0);
        float total = alive.costs[i] + cost;
        if (total < least + MARGIN) {
          least = total < least ? total : least;
          cells[ring][count] = (short) cell;
          origins[ring][count] = (short) trellis.states[alive.cells[i]];
          costs[ring][count] = cost;
          totals[ring][count++] = total;
          offer(cell, total, alive.histories[i] << trellis.bits | (symbol & (trellis.levels - 1)));
        }
      }
    }
    counts[ring] = count;
    return least;
  }

  /** Sets {@code rest} to a chip's samples without what the symbols before the window add. */
  private void takeTail(int at, long history) {
    System.arraycopy(samples, at, rest, 0, rest.length);
    long past = history >>> (trellis.bits * (trellis.table.window - 1));
    for (float[] tail : trellis.tails) {
      int first = ((int) past & (1 << trellis.groupBits) - 1) * rest.length;
      for (int s = 0; s < rest.length; s++) {
        rest[s] -= tail[first + s];
      }
      past >>>= trellis.groupBits;
    }
  }

  private float cost(int cell) {
    float cost = trellis.logDeviations[cell];
    for (int s = 0, i = cell * rest.length; s < rest.length; s++, i++) {
      float error = rest[s] - trellis.table.means[i];
      cost += trellis.cost.of(error * error * trellis.precisions[i]);
    }
    return cost;
  }

  private void offer(int cell, float total, long history) {
    int state = trellis.states[cell];
    if (slots[state] < 0) {
      slots[state] = next.count++;
    } else if (next.costs[slots[state]] <= total) {
      return;
    }
    next.costs[slots[state]] = total;
    next.cells[slots[state]] = cell;
    next.histories[slots[state]] = history;
  }

  /** Keeps the survivors within the margin, which shrinks while there are too many. */
  private void prune(float least) {
    int most = MOST_BRANCHES / trellis.levels;
    float limit = least + MARGIN;
    while (next.count > most && within(limit) > most && limit > least + 0.01f) {
      limit = least + 0.8f * (limit - least);
    }
    alive.count = 0;
    for (int i = 0; i < next.count; i++) {
      slots[trellis.states[next.cells[i]]] = -1;
      if (next.costs[i] <= limit && alive.count < most) {
        alive.costs[alive.count] = next.costs[i] - least;
        alive.cells[alive.count] = next.cells[i];
        alive.histories[alive.count++] = next.histories[i];
      }
    }
  }

  private int within(float limit) {
    int count = 0;
    for (int i = 0; i < next.count; i++) {
      count += next.costs[i] <= limit ? 1 : 0;
    }
    return count;
  }

  /** Goes back over the stored branches, and weighs each level of each chip. */
  private void lookBack(int first, int end) {
    float[] later = new float[trellis.stateCount];
    float[] now = new float[trellis.stateCount];
    // A state's cost counts only at the chip at which it was set, since others were pruned.
    int[] laterChip = new int[trellis.stateCount];
    int[] nowChip = new int[trellis.stateCount];
    Arrays.fill(laterChip, end);
    Arrays.fill(nowChip, -1);
    float[] best = new float[trellis.levels + 1];
    for (int chip = end - 1; chip >= first; chip--) {
      int ring = chip % RING;
      Arrays.fill(best, Float.POSITIVE_INFINITY);
      for (int b = 0; b < counts[ring]; b++) {
        int state = trellis.states[cells[ring][b]];
        if (laterChip[state] == chip + 1) {
          int symbol = trellis.newest[cells[ring][b]];
          best[symbol] = Math.min(best[symbol], totals[ring][b] + later[state]);
          int origin = origins[ring][b];
          float onward = costs[ring][b] + later[state];
          now[origin] = nowChip[origin] == chip ? Math.min(now[origin], onward) : onward;
          nowChip[origin] = chip;
        }
      }
      if (places[chip] >= 0) {
        decide(chip, best);
      }
      float[] spare = later;
      later = now;
      now = spare;
      int[] spareChips = laterChip;
      laterChip = nowChip;
      nowChip = spareChips;
    }
  }

  private void decide(int chip, float[] best) {
    int likeliest = 0;
    for (int level = 1; level < trellis.levels; level++) {
      likeliest = best[level] < best[likeliest] ? level : likeliest;
    }
    decided[chip] = likeliest;
    for (int level = 0; level < trellis.levels; level++) {
      result[places[chip] * trellis.levels + level] =
          Math.min(MARGIN, best[level] - best[likeliest])
              - Math.min(MOST_PRIOR, prior(places[chip], level));
    }
  }
}
