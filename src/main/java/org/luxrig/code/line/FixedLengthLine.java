package org.luxrig.code.line;

import java.util.Arrays;
import java.util.List;
import org.luxrig.code.Beliefs;
import org.luxrig.signal.Signals;

/** A line code with fixed-length words, and its soft decoder. Zeros pad the last group of bits. */
final class FixedLengthLine implements Line {
  private final int states;
  private final int bits;
  private final int length;
  private final int count;

  /** For each table, the word and the next state of each state and group. */
  private final int[][] words;

  private final int[][] nexts;

  FixedLengthLine(List<WordTable> tables, int frameBits) {
    states = tables.get(0).states();
    bits = tables.get(0).entries().get(0).sourceBits();
    length = tables.get(0).entries().get(0).chips();
    count = (frameBits + bits - 1) / bits;
    words =
        tables.stream()
            .map(table -> table.entries().stream().mapToInt(WordTable.Entry::word).toArray())
            .toArray(int[][]::new);
    nexts =
        tables.stream()
            .map(table -> table.entries().stream().mapToInt(WordTable.Entry::next).toArray())
            .toArray(int[][]::new);
  }

  /** Whether each chip is just a bit. */
  private boolean isPlain() {
    return length == 1 && words.length == 1 && words[0][0] == 0;
  }

  @Override
  public int chips() {
    return count * length;
  }

  @Override
  public boolean hasMemory() {
    return states > 1;
  }

  @Override
  public int encode(byte[] source, int state, float[] chips, int first) {
    if (isPlain()) {
      for (int i = 0; i < count; i++) {
        chips[first + i] = source[i];
      }
      return state;
    }
    int now = state;
    for (int i = 0, table = 0; i < count; i++, table = table + 1 == words.length ? 0 : table + 1) {
      int row = now;
      for (int at = i * bits; at < (i + 1) * bits; at++) {
        row = row << 1 | (at < source.length ? source[at] : 0);
      }
      int word = words[table][row];
      for (int place = 0; place < length; place++) {
        chips[first + i * length + place] = word >> (length - 1 - place) & 1;
      }
      now = nexts[table][row];
    }
    return now;
  }

  @Override
  public Beliefs decode(float[] odds) {
    return isPlain() ? Beliefs.ofOdds(odds) : byGroup(pathScores(odds));
  }

  /** Each word alone: with the state, one wrong chip would tie with errors in many other words. */
  @Override
  public Beliefs decodeSliced(float[] odds) {
    float[] signs = new float[odds.length];
    for (int i = 0; i < odds.length; i++) {
      signs[i] = odds[i] > 0 ? 1 : -1;
    }
    return byGroup(rowScores(signs));
  }

  private Beliefs byGroup(float[] rows) {
    if (states == 1) {
      return new Beliefs(bits, rows);
    }
    float[] scores = new float[count << bits];
    for (int i = 0; i < count; i++) {
      int first = (i * states) << bits;
      System.arraycopy(rows, first, scores, i << bits, 1 << bits);
      for (int row = 1 << bits; row < states << bits; row++) {
        int group = (i << bits) + (row & (1 << bits) - 1);
        scores[group] = Math.max(rows[first + row], scores[group]);
      }
    }
    return new Beliefs(bits, scores);
  }

  /** For each word of the frame and each row of its table, the score of its chips. */
  private float[] rowScores(float[] odds) {
    int rows = states << bits;
    float[] scores = new float[count * rows];
    // A word's score is the sum of those of its halves, of which there are far fewer.
    int lowChips = length / 2;
    float[] high = new float[1 << (length - lowChips)];
    float[] low = new float[1 << lowChips];
    for (int i = 0; i < count; i++) {
      sums(odds, (i + 1) * length - lowChips - 1, high);
      sums(odds, (i + 1) * length - 1, low);
      int[] table = words[i % words.length];
      for (int row = 0; row < rows; row++) {
        scores[i * rows + row] = high[table[row] >> lowChips] + low[table[row] & low.length - 1];
      }
    }
    return scores;
  }

  /** The same for the best path through each row. */
  private float[] pathScores(float[] odds) {
    float[] scores = rowScores(odds);
    if (states > 1) {
      addNeighbours(scores);
    }
    return scores;
  }

  /** The score of every pattern of the chips that end at {@code last}. */
  private static void sums(float[] odds, int last, float[] sums) {
    for (int pattern = 1; pattern < sums.length; pattern++) {
      sums[pattern] =
          sums[pattern & pattern - 1] + odds[last - Integer.numberOfTrailingZeros(pattern)];
    }
  }

  /** Adds to each row the best paths into its state and on from the next: the max-log BCJR. */
  private void addNeighbours(float[] scores) {
    int rows = states << bits;
    float[][] moves = new float[count][states * states];
    float[][] forward = new float[count + 1][states];
    for (int i = 0; i < count; i++) {
      float[] best = moves[i];
      int[] next = nexts[i % nexts.length];
      Arrays.fill(best, Float.NEGATIVE_INFINITY);
      for (int row = 0; row < rows; row++) {
        int move = (row >> bits) * states + next[row];
        if (scores[i * rows + row] > best[move]) {
          best[move] = scores[i * rows + row];
        }
      }
      forward[i + 1] = across(forward[i], best, states, 1);
    }
    float[] backward = new float[states];
    for (int i = count - 1; i >= 0; i--) {
      int[] next = nexts[i % nexts.length];
      for (int row = 0; row < rows; row++) {
        scores[i * rows + row] += forward[i][row >> bits] + backward[next[row]];
      }
      backward = across(backward, moves[i], 1, states);
    }
  }

  /** The best scores on the far side of a word, less that of state 0. */
  private float[] across(float[] near, float[] moves, int nearStride, int farStride) {
    float[] far = new float[states];
    Arrays.fill(far, Float.NEGATIVE_INFINITY);
    for (int from = 0; from < states; from++) {
      for (int to = 0; to < states; to++) {
        far[to] = Math.max(far[to], near[from] + moves[from * nearStride + to * farStride]);
      }
    }
    return Signals.scaled(far, 1, -far[0]);
  }

  @Override
  public float[] extrinsic(float[] odds) {
    float[] scores = pathScores(odds);
    int rows = states << bits;
    float[] extrinsic = new float[odds.length];
    float[] best = new float[2];
    for (int chip = 0; chip < extrinsic.length; chip++) {
      int i = chip / length;
      int shift = length - 1 - chip % length;
      int[] table = words[i % words.length];
      Arrays.fill(best, Float.NEGATIVE_INFINITY);
      for (int row = 0; row < rows; row++) {
        int on = table[row] >> shift & 1;
        if (scores[i * rows + row] > best[on]) {
          best[on] = scores[i * rows + row];
        }
      }
      extrinsic[chip] = best[1] - best[0] - odds[chip];
    }
    return extrinsic;
  }
}
