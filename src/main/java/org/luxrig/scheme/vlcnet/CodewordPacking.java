package org.luxrig.scheme.vlcnet;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.FastMath;
import org.luxrig.signal.Workers;

/**
 * Spreads codewords apart, by minimising a bound on their pairwise errors. Each pair costs
 * exp(-d²/spread), as in the Chernoff bound on confusing them. A {@link DriveRule} adds what their
 * energy and their light cost.
 */
final class CodewordPacking {
  private static final int NEIGHBOURS = 24;

  private final Frau frau;
  private final SignalSpace space;
  private final DriveRule rule;
  private final Workers workers;
  private final float[][] words;
  private final float[][] points;
  private final int[][] neighbours;
  private final double spread;

  /**
   * Finds each word's neighbours.
   *
   * @param hardness d²/spread for a typical nearest pair: the larger, the lower the error rate
   *     aimed at
   */
  CodewordPacking(
      float[][] words,
      Frau frau,
      SignalSpace space,
      DriveRule rule,
      double hardness,
      Workers workers) {
    this.rule = rule;
    this.words = words;
    this.frau = frau;
    this.space = space;
    this.workers = workers;
    points = space.points(words, workers);
    int[][] nearest = NearestNeighbours.of(points, points, NEIGHBOURS + 1, workers);
    neighbours = new int[words.length][];
    Arrays.setAll(neighbours, i -> IntStream.of(nearest[i]).filter(j -> j != i).toArray());
    double typical =
        IntStream.range(0, words.length)
            .mapToDouble(i -> distance(i, neighbours[i][0]))
            .average()
            .orElseThrow();
    spread = Math.max(1e-9, typical) / hardness;
  }

  private float distance(int i, int j) {
    return NearestNeighbours.squaredDistance(points[i], points[j]);
  }

  private double cost(double squaredDistance) {
    return FastMath.exp(-squaredDistance / spread);
  }

  private DriveRule.Price price() {
    double[] sums = new double[words.length];
    eachWord(
        i -> {
          for (int j : neighbours[i]) {
            double squared = distance(i, j);
            sums[i] += cost(squared) * squared / spread;
          }
        });
    return rule.price(StatUtils.sum(sums), words);
  }

  private void eachWord(IntConsumer task) {
    SignalSpace.eachWord(words.length, workers, task);
  }

  /** Moves the active levels down the gradient of the cost, in place. */
  void relax(int steps, double stride) {
    float[][] velocity = new float[words.length][words[0].length];
    DriveRule.Price price = price();
    for (int step = 0; step < steps; step++) {
      price = step > 0 && step % 4 == 0 ? price() : price;
      DriveRule.Price current = price;
      eachWord(i -> move(i, velocity[i], current, stride));
      eachWord(i -> points[i] = space.point(words[i]));
    }
  }

  private void move(int i, float[] velocity, DriveRule.Price price, double stride) {
    float[] point = points[i];
    float[] atPoint = new float[point.length];
    double crowding = 0;
    for (int j : neighbours[i]) {
      double cost = cost(distance(i, j));
      crowding += cost;
      float force = (float) (4 * cost / spread);
      float[] other = points[j];
      for (int d = 0; d < point.length; d++) {
        atPoint[d] += force * (other[d] - point[d]);
      }
    }
    float[] word = words[i];
    float[] gradient = space.pullBack(word, atPoint);
    // Dividing by the word's own cost makes this a Newton-like step for crowded and lonely words
    // alike.
    double scale =
        stride
            * spread
            * space.levelsPerDistance()
            / (crowding + price.magnitude() * spread * space.levelsPerDistance() + 1e-300);
    for (int c = 0; c < word.length; c++) {
      if (word[c] > 0) {
        double pull = scale * (gradient[c] + price.slope(word[c]));
        float moved = frau.clamp(word[c] + 0.6 * velocity[c] - Math.max(-0.1, Math.min(0.1, pull)));
        velocity[c] = moved - word[c];
        word[c] = moved;
      }
    }
  }

  /** The words that are left after dropping, one by one, whichever costs the most. */
  float[][] pruned(int keep) {
    DriveRule.Price price = price();
    double[] costs = new double[words.length];
    List<List<Integer>> listedBy = new ArrayList<>();
    Arrays.stream(words).forEach(word -> listedBy.add(new ArrayList<>()));
    for (int i = 0; i < words.length; i++) {
      costs[i] = price.of(words[i]);
      for (int j : neighbours[i]) {
        costs[i] += 2 * cost(distance(i, j));
        listedBy.get(j).add(i);
      }
    }
    TreeSet<Integer> left =
        new TreeSet<>(Comparator.<Integer>comparingDouble(i -> costs[i]).thenComparingInt(i -> i));
    IntStream.range(0, words.length).forEach(left::add);
    while (left.size() > keep) {
      int dropped = left.last();
      left.remove(dropped);
      for (int i : listedBy.get(dropped)) {
        if (left.remove(i)) {
          costs[i] -= 2 * cost(distance(i, dropped));
          left.add(i);
        }
      }
    }
    return left.stream().sorted().map(i -> words[i]).toArray(float[][]::new);
  }

  /** The {@code count} candidates that would add the least cost: those in the widest gaps. */
  float[][] leastCrowded(float[][] candidates, int count) {
    DriveRule.Price price = price();
    float[][] places = space.points(candidates, workers);
    int[][] nearest = NearestNeighbours.of(places, points, 6, workers);
    double[] costs = new double[candidates.length];
    Arrays.setAll(
        costs,
        i ->
            price.of(candidates[i])
                + 2
                    * IntStream.of(nearest[i])
                        .mapToDouble(
                            j -> cost(NearestNeighbours.squaredDistance(places[i], points[j])))
                        .sum());
    return IntStream.range(0, candidates.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> costs[i]))
        .limit(count)
        .map(i -> candidates[i])
        .toArray(float[][]::new);
  }
}
