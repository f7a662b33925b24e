package org.luxrig.internal.gaps;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * Finds every block of pilots in a capture that may have lost or repeated samples. Each block is
 * correlated at all delays, and the Viterbi algorithm picks the likeliest series of them: from one
 * block to the next the delay may drift as a clock does, or jump at a price.
 */
final class PilotSearch {
  /** A jump must gain this log-likelihood, which chance reaches in under one search in 10,000. */
  private static final float JUMP_COST = 20;

  /** Prewhitened chips still depend a little on their neighbours. */
  private static final double INDEPENDENT_PART = 0.8;

  private final Sampler capture;
  private final Timing reference;
  private final List<Span> known;
  private final Span delays;

  /** For each block, its correlation coefficient at each delay, in steps of half a chip. */
  private final float[][] correlations;

  private PilotSearch(
      Sampler capture, Timing reference, float[] expected, List<Span> known, Span delays) {
    this.capture = capture;
    this.reference = reference;
    this.known = known;
    this.delays = delays;
    // Unknown data is coloured as the pilots are, and would resemble them by chance if left so.
    Fir whitener = Fir.causal(1, -lagOneCorrelation(capture.read(reference, expected.length)));
    float[] white = whitener.apply(expected);
    correlations =
        known.stream().map(block -> correlate(white, block, whitener)).toArray(float[][]::new);
  }

  /**
   * Returns the position of each block.
   *
   * @param delays those to search, in chips after the reference timing
   */
  static List<PilotPosition> in(
      Sampler capture, Timing reference, float[] expected, List<Span> known, Span delays) {
    PilotSearch search = new PilotSearch(capture, reference, expected, known, delays);
    Path upright = search.likeliest(1);
    Path inverted = search.likeliest(-1);
    Path best = upright.evidence > inverted.evidence ? upright : inverted;
    return IntStream.range(0, known.size())
        .mapToObj(
            i ->
                PilotPosition.near(
                    capture,
                    reference,
                    delays.from() + best.steps[i] / 2.0,
                    expected,
                    known.get(i),
                    best.polarity))
        .toList();
  }

  private static double lagOneCorrelation(float[] chips) {
    float[] level = Signals.detrended(chips, 32);
    double products = 0;
    for (int n = 1; n < level.length; n++) {
      products += level[n] * level[n - 1];
    }
    return products / (Vectors.energy(level) + 1e-60);
  }

  private float[] correlate(float[] expected, Span block, Fir whitener) {
    int length = block.length();
    float[] pattern = Arrays.copyOfRange(expected, block.from(), block.to());
    pattern = Signals.scaled(pattern, 1, -Signals.mean(pattern));
    Fir matched = Fir.causal(Vectors.toDoubles(pattern)).withUnitEnergy().mirrored();
    float[] coefficients = new float[2 * delays.length()];
    for (int half = 0; half < 2; half++) {
      Timing first = reference.later(block.from() + delays.from() + half / 2.0 - 1);
      float[] raw = capture.read(first, delays.length() + length + 1);
      float[] chips = whitener.apply(Signals.scaled(raw, 1, -Signals.mean(raw)));
      float[] products = matched.apply(chips);
      // The floor keeps rounding errors from matching where the capture is constant.
      double floor = 1e-4 * Vectors.energy(chips) * length / chips.length + 1e-60;
      double sum = 0;
      double squares = 0;
      for (int n = 1; n < delays.length() + length; n++) {
        sum += chips[n];
        squares += (double) chips[n] * chips[n];
        int start = n - length + 1;
        if (start >= 1) {
          double energy = Math.max(floor, squares - sum * sum / length);
          coefficients[2 * (start - 1) + half] = (float) (products[start] / Math.sqrt(energy));
          sum -= chips[start];
          squares -= (double) chips[start] * chips[start];
        }
      }
    }
    return coefficients;
  }

  private record Path(int polarity, int[] steps, double evidence) {}

  private Path likeliest(int polarity) {
    int states = 2 * delays.length();
    int[][] previous = new int[known.size()][states];
    float[] total = new float[states];
    for (int block = 0; block < known.size(); block++) {
      float[] next = new float[states];
      if (block > 0) {
        double distance = known.get(block).centre() - known.get(block - 1).centre();
        int drift = (int) Math.ceil(2 * Acquisition.MAX_STRETCH * distance);
        bestWithin(total, drift, previous[block]);
        int best = highest(total);
        for (int state = 0; state < states; state++) {
          boolean jumps = total[best] - JUMP_COST > total[previous[block][state]];
          previous[block][state] = jumps ? best : previous[block][state];
          next[state] = total[previous[block][state]] - (jumps ? JUMP_COST : 0);
        }
      }
      double independent = INDEPENDENT_PART * known.get(block).length();
      for (int state = 0; state < states; state++) {
        next[state] +=
            (float) PilotPosition.evidence(polarity * correlations[block][state], independent);
      }
      total = next;
    }
    int[] steps = new int[known.size()];
    steps[steps.length - 1] = highest(total);
    for (int block = steps.length - 1; block > 0; block--) {
      steps[block - 1] = previous[block][steps[block]];
    }
    return new Path(polarity, steps, total[steps[steps.length - 1]]);
  }

  /** For each index, that of the highest value within a reach of it, by a monotonic queue. */
  private static void bestWithin(float[] values, int reach, int[] result) {
    int[] queue = new int[values.length];
    int head = 0;
    int tail = 0;
    for (int index = 0, entering = 0; index < values.length; index++) {
      for (; entering < values.length && entering <= index + reach; entering++) {
        while (tail > head && values[queue[tail - 1]] < values[entering]) {
          tail--;
        }
        queue[tail++] = entering;
      }
      head += queue[head] < index - reach ? 1 : 0;
      result[index] = values[queue[head]] > values[index] ? queue[head] : index;
    }
  }

  private static int highest(float[] values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      best = values[i] > values[best] ? i : best;
    }
    return best;
  }
}
