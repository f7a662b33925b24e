package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.luxrig.code.Beliefs;

/**
 * The K=7 code with the generators 133, 171 and 165 in octal, whose outputs are A, B and C. Six
 * zeros end each frame.
 */
final class Convolutional implements Stage {
  /** What each rate sends for each input bit in turn. 1/4, 1/3 and 2/3 are IEEE 802.15.7's. */
  static final Map<String, List<String>> PATTERNS =
      new TreeMap<>(
          Map.of(
              "1/4", List.of("AABB"),
              "1/3", List.of("ABC"),
              "1/2", List.of("AB"),
              "2/3", List.of("AB", "B"),
              "3/4", List.of("AB", "A", "B"),
              "5/6", List.of("AB", "A", "B", "A", "B")));

  private static final int[] GENERATORS = {0b1_011_011, 0b1_111_001, 0b1_110_101};
  private static final int MEMORY = 6;
  private static final int STATES = 1 << MEMORY;
  private static final int HALF = STATES / 2;
  private static final float UNREACHED = -1e30f;
  private static final int LARGEST_SUM = 1 << 28;
  private static final ThreadLocal<int[][]> METRICS = ThreadLocal.withInitial(() -> new int[0][]);

  /** A, B and C as three bits, for each register; its top bit is the newest. */
  private static final int[] OUTPUTS =
      IntStream.range(0, 2 * STATES)
          .map(
              register ->
                  IntStream.range(0, GENERATORS.length)
                      .map(i -> (Integer.bitCount(register & GENERATORS[i]) & 1) << i)
                      .sum())
          .toArray();

  private static final int[] BUTTERFLIES =
      IntStream.range(0, HALF).map(i -> OUTPUTS[2 * i]).toArray();

  private final int dataBits;
  private final int steps;

  /** For each coded bit, three times its step plus its generator. */
  private final int[] sources;

  Convolutional(List<String> pattern, int dataBits) {
    this.dataBits = dataBits;
    steps = dataBits + MEMORY;
    sources =
        IntStream.range(0, steps)
            .flatMap(
                step ->
                    pattern.get(step % pattern.size()).chars().map(name -> 3 * step + name - 'A'))
            .toArray();
  }

  @Override
  public int codedBits() {
    return sources.length;
  }

  @Override
  public byte[] encode(byte[] data) {
    int[] outputs = new int[steps];
    for (int step = 0, register = 0; step < steps; step++) {
      register = register >> 1 | (step < dataBits ? data[step] : 0) << MEMORY;
      outputs[step] = OUTPUTS[register];
    }
    byte[] coded = new byte[sources.length];
    for (int i = 0; i < coded.length; i++) {
      coded[i] = (byte) (outputs[sources[i] / 3] >> sources[i] % 3 & 1);
    }
    return coded;
  }

  @Override
  public Beliefs decode(Beliefs coded, Effort effort, boolean inner) {
    float[] odds =
        (effort == Effort.HARD ? Beliefs.ofBits(coded.bits(sources.length)) : coded)
            .odds(sources.length);
    float[] outputOdds = new float[3 * steps];
    for (int i = 0; i < odds.length; i++) {
      outputOdds[sources[i]] += odds[i] / 2;
    }
    return inner && effort.weighsSymbols()
        ? Beliefs.ofOdds(maxLog(outputOdds))
        : Beliefs.ofBits(viterbi(outputOdds));
  }

  /** The score of each of the eight outputs at one step. */
  private static void score(float[] outputOdds, int step, float[] scores) {
    float a = outputOdds[3 * step];
    float b = outputOdds[3 * step + 1];
    float c = outputOdds[3 * step + 2];
    for (int output = 0; output < 4; output++) {
      scores[output] = (output % 2 == 0 ? -a : a) + (output < 2 ? -b : b) - c;
      scores[7 - output] = -scores[output];
    }
  }

  /**
   * One step forward. Every generator taps both ends of the register, so the four branches between
   * two pairs of states have one score, up to its sign.
   */
  private static void advance(float[] before, float[] scores, float[] after) {
    for (int i = 0; i < HALF; i++) {
      float score = scores[OUTPUTS[2 * i]];
      float even = before[2 * i] - before[0];
      float odd = before[2 * i + 1] - before[0];
      // The larger of two is their mean plus half their distance, which needs no branch.
      after[i] = (even + odd + Math.abs(even - odd + 2 * score)) / 2;
      after[i + HALF] = (even + odd + Math.abs(even - odd - 2 * score)) / 2;
    }
  }

  /** Every state but 0 starts so far behind that no path from it survives. */
  private static float[] start(float[] outputOdds) {
    float behind = 1;
    for (int i = 0; i < 3 * MEMORY; i++) {
      behind += 2 * Math.abs(outputOdds[i]);
    }
    float[] metrics = new float[STATES];
    Arrays.fill(metrics, 1, STATES, -4 * behind);
    return metrics;
  }

  /**
   * Keeps every metric and no decision, which halves the work of a step. The decisions are made
   * again along the one path that is traced back.
   */
  private byte[] viterbi(float[] outputOdds) {
    int[] odds = whole(outputOdds);
    if (METRICS.get().length <= steps) {
      METRICS.set(new int[steps + 1][STATES]);
    }
    int[][] metrics = METRICS.get();
    Arrays.fill(metrics[0], 1, STATES, -4 * LARGEST_SUM);
    int[] scores = new int[8];
    for (int step = 0; step < steps; step++) {
      scoreWhole(odds, step, scores);
      advanceWhole(metrics[step], scores, metrics[step + 1]);
    }
    byte[] data = new byte[steps];
    for (int step = steps - 1, state = 0; step >= 0; step--) {
      data[step] = (byte) (state / HALF);
      int even = 2 * state % STATES;
      scoreWhole(odds, step, scores);
      int score = scores[OUTPUTS[2 * state]];
      state = even + ((metrics[step][even] + score - (metrics[step][even + 1] - score)) >>> 31);
    }
    return Arrays.copyOf(data, dataBits);
  }

  /** The odds as whole numbers, so finely that no path's sum can overflow. */
  private static int[] whole(float[] odds) {
    double total = Float.MIN_NORMAL;
    for (float one : odds) {
      total += Math.abs(one);
    }
    double scale = LARGEST_SUM / total;
    int[] whole = new int[odds.length];
    for (int i = 0; i < odds.length; i++) {
      whole[i] = (int) (odds[i] * scale);
    }
    return whole;
  }

  private static void scoreWhole(int[] odds, int step, int[] scores) {
    int a = odds[3 * step];
    int b = odds[3 * step + 1];
    int c = odds[3 * step + 2];
    for (int output = 0; output < 4; output++) {
      scores[output] = (output % 2 == 0 ? -a : a) + (output < 2 ? -b : b) - c;
      scores[7 - output] = -scores[output];
    }
  }

  private static void advanceWhole(int[] before, int[] scores, int[] after) {
    for (int i = 0; i < HALF; i++) {
      int score = scores[BUTTERFLIES[i] & 7];
      int even = before[2 * i];
      int odd = before[2 * i + 1];
      after[i] = Math.max(even + score, odd - score);
      after[i + HALF] = Math.max(even - score, odd + score);
    }
  }

  /** The max-log BCJR algorithm: each bit's best path with a 1 against its best with a 0. */
  private float[] maxLog(float[] outputOdds) {
    float[][] forward = new float[steps + 1][STATES];
    forward[0] = start(outputOdds);
    float[] scores = new float[8];
    for (int step = 0; step < steps; step++) {
      score(outputOdds, step, scores);
      advance(forward[step], scores, forward[step + 1]);
    }
    float[][] backward = new float[2][STATES];
    Arrays.fill(backward[steps & 1], 1, STATES, UNREACHED);
    float[] odds = new float[steps];
    for (int step = steps - 1; step >= 0; step--) {
      float[] later = backward[~step & 1];
      float[] now = backward[step & 1];
      score(outputOdds, step, scores);
      float bestZero = UNREACHED;
      float bestOne = UNREACHED;
      for (int i = 0; i < HALF; i++) {
        bestZero = Math.max(bestZero, forward[step + 1][i] + later[i]);
        bestOne = Math.max(bestOne, forward[step + 1][i + HALF] + later[i + HALF]);
        float score = scores[OUTPUTS[2 * i]];
        now[2 * i] = Math.max(later[i] + score, later[i + HALF] - score) - later[0];
        now[2 * i + 1] = Math.max(later[i] - score, later[i + HALF] + score) - later[0];
      }
      odds[step] = bestOne - bestZero;
    }
    return Arrays.copyOf(odds, dataBits);
  }
}
