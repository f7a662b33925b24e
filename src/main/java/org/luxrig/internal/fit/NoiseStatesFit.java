package org.luxrig.internal.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.model.NoiseStates;

/** Fits three {@link NoiseStates} to white noise of unit variance, by the Baum-Welch algorithm. */
final class NoiseStatesFit {
  private static final int STATES = 3;
  private static final int ROUNDS = 25;
  private static final int MOST_SAMPLES = 1 << 19;

  /** Likelihoods are tabulated by magnitude, in steps of 1/32 up to 64 standard deviations. */
  private static final int STEPS_PER_UNIT = 32;

  private static final int STEPS = 2048;

  private final float[] noise;
  private final short[] magnitudes;
  private final float[] forward;

  private NoiseStatesFit(float[] noise) {
    this.noise = noise;
    magnitudes = new short[Math.min(noise.length, MOST_SAMPLES)];
    for (int n = 0; n < magnitudes.length; n++) {
      magnitudes[n] = (short) Math.min(STEPS - 1, Math.abs(noise[n]) * STEPS_PER_UNIT);
    }
    forward = new float[STATES * magnitudes.length];
  }

  static NoiseStates of(float[] noise) {
    NoiseStatesFit fit = new NoiseStatesFit(noise);
    NoiseStates states =
        new NoiseStates(
            new double[] {0.8, 3, 20},
            new double[][] {{0.98, 0.019, 0.001}, {0.25, 0.73, 0.02}, {0.2, 0.2, 0.6}});
    for (int round = 0; round < ROUNDS; round++) {
      states = fit.improved(states);
    }
    double[] variances = states.variances();
    double[][] transitions = states.transitions();
    int[] order =
        IntStream.range(0, STATES)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> variances[i]))
            .mapToInt(i -> i)
            .toArray();
    return new NoiseStates(
        IntStream.of(order).mapToDouble(i -> variances[i]).toArray(),
        IntStream.of(order)
            .mapToObj(i -> IntStream.of(order).mapToDouble(j -> transitions[i][j]).toArray())
            .toArray(double[][]::new));
  }

  /** For each magnitude, its likelihood in each state over that in the likeliest one. */
  private static double[] likelihoods(double[] variances) {
    double[] table = new double[STATES * STEPS];
    for (int step = 0; step < STEPS; step++) {
      double square = Math.pow((step + 0.5) / STEPS_PER_UNIT, 2);
      double[] logs = Arrays.stream(variances).map(v -> -(square / v + Math.log(v)) / 2).toArray();
      double top = StatUtils.max(logs);
      for (int state = 0; state < STATES; state++) {
        table[STATES * step + state] = Math.exp(Math.max(-40, logs[state] - top));
      }
    }
    return table;
  }

  private NoiseStates improved(NoiseStates states) {
    double[] likelihoods = likelihoods(states.variances());
    double[][] transitions = states.transitions();
    runForward(likelihoods, transitions);
    double[][] moves = new double[STATES][STATES];
    double[] squares = new double[STATES];
    double[] backward = {1, 1, 1};
    double[] ahead = new double[STATES];
    for (int n = magnitudes.length - 1; n > 0; n--) {
      for (int to = 0; to < STATES; to++) {
        ahead[to] = backward[to] * likelihoods[STATES * magnitudes[n] + to];
      }
      double total = 0;
      for (int from = 0; from < STATES; from++) {
        double[] row = transitions[from];
        backward[from] = row[0] * ahead[0] + row[1] * ahead[1] + row[2] * ahead[2];
        total += forward[STATES * (n - 1) + from] * backward[from];
      }
      double scale = 1 / total;
      for (int from = 0; from < STATES; from++) {
        double here = forward[STATES * (n - 1) + from] * scale;
        for (int to = 0; to < STATES; to++) {
          moves[from][to] += here * transitions[from][to] * ahead[to];
        }
        squares[from] += here * backward[from] * noise[n - 1] * noise[n - 1];
        backward[from] *= scale;
      }
    }
    // A pseudo-count keeps a state that is never visited from causing a division by zero.
    return new NoiseStates(
        IntStream.range(0, STATES)
            .mapToDouble(i -> (squares[i] + 1) / (StatUtils.sum(moves[i]) + 1))
            .toArray(),
        Arrays.stream(moves)
            .map(
                row ->
                    Arrays.stream(row)
                        .map(count -> (count + 1.0 / STATES) / (StatUtils.sum(row) + 1))
                        .toArray())
            .toArray(double[][]::new));
  }

  private void runForward(double[] likelihoods, double[][] transitions) {
    double[] before = {1, 0, 0};
    double[] now = new double[STATES];
    for (int n = 0; n < magnitudes.length; n++) {
      double total = 0;
      for (int to = 0; to < STATES; to++) {
        now[to] =
            (before[0] * transitions[0][to]
                    + before[1] * transitions[1][to]
                    + before[2] * transitions[2][to])
                * likelihoods[STATES * magnitudes[n] + to];
        total += now[to];
      }
      double scale = 1 / total;
      for (int to = 0; to < STATES; to++) {
        before[to] = now[to] * scale;
        forward[STATES * n + to] = (float) before[to];
      }
    }
  }
}
