package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Successive-cancellation list decoding of a polar code (Tal and Vardy 2015), with the min-sum
 * rule. Paths are never copied: each node tells its parent which earlier path each survivor came
 * from.
 */
final class ListDecoder {
  private final int size;
  private final int levels;

  /** How many inputs before each are not frozen. */
  private final int[] freeBefore;

  /** By level and path: the log-likelihoods of 0 against 1 that enter the current node. */
  private final float[][][] odds;

  /** By level, side and path: the codeword of a finished node, and the path that it grew from. */
  private final byte[][][][] words;

  private final int[][][] parents;
  private final float[] costs;
  private final long[] candidates;
  private int paths;

  ListDecoder(boolean[] frozen, int size) {
    this.size = size;
    levels = Integer.numberOfTrailingZeros(frozen.length);
    freeBefore = new int[frozen.length + 1];
    for (int i = 0; i < frozen.length; i++) {
      freeBefore[i + 1] = freeBefore[i] + (frozen[i] ? 0 : 1);
    }
    odds = new float[levels + 1][][];
    words = new byte[levels + 1][][][];
    Arrays.setAll(odds, level -> new float[level == levels ? 1 : size][1 << level]);
    Arrays.setAll(words, level -> new byte[level == levels ? 1 : 2][size][1 << level]);
    parents = new int[levels + 1][2][size];
    costs = new float[size];
    candidates = new long[2 * size];
  }

  /** The surviving codewords, from the likeliest. They are valid until the next call. */
  List<byte[]> decode(float[] forZero) {
    odds[levels][0] = forZero;
    paths = 1;
    costs[0] = 0;
    node(levels, 0, 0);
    return IntStream.range(0, paths)
        .boxed()
        .sorted(Comparator.comparingDouble(path -> costs[path]))
        .map(path -> words[levels][0][path])
        .toList();
  }

  private void node(int level, int first, int side) {
    if (freeBefore[first + (1 << level)] == freeBefore[first]) {
      allFrozen(level, side);
      return;
    }
    if (level == 0) {
      fork(side);
      return;
    }
    int half = 1 << (level - 1);
    for (int path = 0; path < paths; path++) {
      float[] in = odds[level][path];
      float[] out = odds[level - 1][path];
      for (int i = 0; i < half; i++) {
        out[i] =
            Math.copySign(Math.min(Math.abs(in[i]), Math.abs(in[i + half])), in[i] * in[i + half]);
      }
    }
    node(level - 1, first, 0);
    int[] fromLeft = parents[level - 1][0];
    for (int path = 0; path < paths; path++) {
      float[] in = odds[level][fromLeft[path]];
      float[] out = odds[level - 1][path];
      byte[] left = words[level - 1][0][path];
      for (int i = 0; i < half; i++) {
        out[i] = in[i + half] + (1 - 2 * left[i]) * in[i];
      }
    }
    node(level - 1, first + half, 1);
    for (int path = 0; path < paths; path++) {
      int middle = parents[level - 1][1][path];
      byte[] left = words[level - 1][0][middle];
      byte[] right = words[level - 1][1][path];
      byte[] word = words[level][side][path];
      for (int i = 0; i < half; i++) {
        word[i] = (byte) (left[i] ^ right[i]);
        word[i + half] = right[i];
      }
      parents[level][side][path] = fromLeft[middle];
    }
  }

  private void allFrozen(int level, int side) {
    for (int path = 0; path < paths; path++) {
      for (float value : odds[level][path]) {
        costs[path] += (Math.abs(value) - value) / 2;
      }
      Arrays.fill(words[level][side][path], (byte) 0);
      parents[level][side][path] = path;
    }
  }

  private void fork(int side) {
    for (int choice = 0; choice < 2 * paths; choice++) {
      float against = (2 * (choice & 1) - 1) * odds[0][choice >> 1][0];
      float cost = costs[choice >> 1] + (Math.abs(against) + against) / 2;
      candidates[choice] = (long) Float.floatToRawIntBits(cost) << Integer.SIZE | choice;
    }
    Arrays.sort(candidates, 0, 2 * paths);
    paths = Math.min(size, 2 * paths);
    for (int path = 0; path < paths; path++) {
      costs[path] = Float.intBitsToFloat((int) (candidates[path] >> Integer.SIZE));
      parents[0][side][path] = (int) candidates[path] >> 1;
      words[0][side][path][0] = (byte) (candidates[path] & 1);
    }
  }
}
