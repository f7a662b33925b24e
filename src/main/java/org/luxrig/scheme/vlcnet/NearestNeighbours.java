package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import org.luxrig.neural.Classifier;
import org.luxrig.signal.Workers;

/** Finds the nearest few of a set of points, by matrix products. */
final class NearestNeighbours {
  private static final int BLOCK = 512;

  private NearestNeighbours() {}

  /** For each query, the indices of the {@code count} nearest points, the nearest first. */
  static int[][] of(float[][] queries, float[][] points, int count, Workers workers) {
    // The nearest point p has the largest q.p - |p|²/2.
    float[][] weights = new float[points.length][];
    for (int p = 0; p < points.length; p++) {
      weights[p] = Arrays.copyOf(points[p], points[p].length + 1);
      weights[p][points[p].length] = -squaredDistance(points[p], new float[points[p].length]) / 2;
    }
    Classifier nearness = Classifier.linear(weights);
    int[][] nearest = new int[queries.length][Math.min(count, points.length)];
    workers.forEach(
        (queries.length + BLOCK - 1) / BLOCK,
        block -> {
          int first = block * BLOCK;
          float[][] part =
              Arrays.copyOfRange(queries, first, Math.min(queries.length, first + BLOCK));
          nearness.run(part, (query, scores) -> selectLargest(scores, nearest[first + query]));
        });
    return nearest;
  }

  private static void selectLargest(float[] scores, int[] indices) {
    float[] top = new float[indices.length];
    Arrays.fill(top, Float.NEGATIVE_INFINITY);
    float least = Float.NEGATIVE_INFINITY;
    for (int i = 0; i < scores.length; i++) {
      if (scores[i] > least) {
        int place = top.length - 1;
        for (; place > 0 && top[place - 1] < scores[i]; place--) {
          top[place] = top[place - 1];
          indices[place] = indices[place - 1];
        }
        top[place] = scores[i];
        indices[place] = i;
        least = top[top.length - 1];
      }
    }
  }

  static float squaredDistance(float[] a, float[] b) {
    float even = 0;
    float odd = 0;
    int i = 0;
    for (; i + 1 < a.length; i += 2) {
      even += (a[i] - b[i]) * (a[i] - b[i]);
      odd += (a[i + 1] - b[i + 1]) * (a[i + 1] - b[i + 1]);
    }
    return even + odd + (i < a.length ? (a[i] - b[i]) * (a[i] - b[i]) : 0);
  }
}
