package org.luxrig.neural;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.signal.Span;

/**
 * The output layer, its softmax and its cross-entropy, forward and backward in one pass. With
 * thousands of classes this is most of a step, so the scores exist for one tile at a time and the
 * labels stay integers. Once a network is good, few classes have any probability, and the backward
 * pass visits only those.
 */
final class SoftmaxKernel {
  private static final int TILE = 128;

  /** A class this far below the label's score has a probability that a float cannot add to 1. */
  private static final float NEGLIGIBLE = 18;

  /** Beyond this many likely classes, a matrix product is quicker than visiting them. */
  private static final int MOST_VISITED = 64;

  private final BatchShards step;
  private final AffineWeights weights;
  private final Matrix[] inputs;
  private final Matrix[] scores;

  /** For each example, its likely classes and the gradient at their scores; none if it is dense. */
  private final int[][] likely;

  private final float[][] slopes;
  private final int[] likelyCounts;

  SoftmaxKernel(Layout.Affine layout, BatchShards step) {
    this.step = step;
    weights = new AffineWeights(layout, step);
    inputs = step.matrices(TILE, layout.inputs() + 1);
    scores = step.matrices(TILE, layout.outputs());
    likely = new int[step.batchSize()][MOST_VISITED];
    slopes = new float[step.batchSize()][];
    likelyCounts = new int[step.batchSize()];
  }

  /** Returns the batch's mean cross-entropy, and sets the gradients of that mean. */
  double run(float[][] input, int[] labels, float[][] inputGradient) {
    weights.load();
    double[] losses = new double[input.length];
    step.eachShard(
        (shard, rows) -> {
          for (Span tile : rows.split((rows.length() + TILE - 1) / TILE)) {
            int[] dense = score(shard, tile, input, labels, losses);
            backThroughAll(shard, dense, input, inputGradient);
          }
          for (int example = rows.from(); example < rows.to(); example++) {
            if (likelyCounts[example] > 0) {
              weights.combineRows(likely[example], slopes[example], inputGradient[example]);
            }
          }
        });
    weights.collectGradients();
    for (int example = 0; example < input.length; example++) {
      for (int i = 0; i < likelyCounts[example]; i++) {
        weights.addToRowGradient(likely[example][i], slopes[example][i], input[example]);
      }
    }
    return StatUtils.mean(losses);
  }

  /**
   * Scores a tile. Returns the examples that have many likely classes, and moves their gradients to
   * its first rows.
   */
  private int[] score(int shard, Span tile, float[][] input, int[] labels, double[] losses) {
    for (int i = 0; i < tile.length(); i++) {
      inputs[shard].putWithOne(i, input[tile.from() + i]);
    }
    scores[shard].setProductTransposed(inputs[shard], weights.matrix, tile.length());
    float share = 1f / input.length;
    float[] row = new float[weights.matrix.rows];
    int[] dense = new int[tile.length()];
    int denseCount = 0;
    for (int example = tile.from(); example < tile.to(); example++) {
      scores[shard].get(example - tile.from(), row);
      int label = labels[example];
      int count = Rows.indicesAbove(row, row[label] - NEGLIGIBLE, likely[example]);
      int place = count > 0 ? Arrays.binarySearch(likely[example], 0, count, label) : -1;
      likelyCounts[example] = place < 0 ? 0 : count;
      float[] gradient = row;
      if (place >= 0) {
        gradient = new float[count];
        for (int i = 0; i < count; i++) {
          gradient[i] = row[likely[example][i]];
        }
        slopes[example] = gradient;
        label = place;
      }
      losses[example] = Rows.softmax(gradient, label, share);
      gradient[label] -= share;
      if (place < 0) {
        scores[shard].put(denseCount, gradient);
        dense[denseCount++] = example;
      }
    }
    return Arrays.copyOf(dense, denseCount);
  }

  private void backThroughAll(int shard, int[] examples, float[][] input, float[][] inputGradient) {
    if (examples.length == 0) {
      return;
    }
    for (int i = 0; i < examples.length; i++) {
      inputs[shard].putWithOne(i, input[examples[i]]);
    }
    weights.addGradient(shard, scores[shard], inputs[shard], examples.length);
    inputs[shard].setProduct(scores[shard], weights.matrix, examples.length);
    for (int i = 0; i < examples.length; i++) {
      inputs[shard].get(i, inputGradient[examples[i]]);
    }
  }
}
