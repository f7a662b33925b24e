package org.luxrig.scheme;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;

/**
 * A soft-output sequence detector for on and off chips on a dispersive channel: the max-log BCJR
 * algorithm, with each branch's own shot noise. The trellis spans the strong taps, and each state
 * cancels the tail with its own surviving chips (Duel-Hallen and Heegard's delayed decision
 * feedback).
 */
public final class SequenceDetector {
  /** A prior of this size makes a chip certain. */
  public static final float CERTAIN = 1e6f;

  private static final int MOST_STATE_BITS = 8;

  /**
   * The fraction of the taps' energy that may be left outside the trellis, for decision feedback to
   * cancel.
   */
  private static final double TAIL = 0.005;

  /** Leading taps are left out while they add less than this part of the noise. */
  private static final double HEAD = 0.02;

  private static final int BLOCK = 256;
  private static final int OVERLAP = 48;
  private static final int LIGHT_STEPS = 256;

  private final LinkModel link;
  private final int firstLag;
  private final int states;
  private final int stateBits;
  private final float leadingTap;

  /**
   * The taps that are neither in the trellis nor cancelled by decision feedback. They count as
   * noise.
   */
  private final Fir ignored;

  /** A lookup table of the interference from past chips, eight chips at a time. */
  private final float[][] echoes;

  private final float stepsPerLight;
  private final float[] halfPrecision = new float[LIGHT_STEPS + 1];
  private final float[] logDeviation = new float[LIGHT_STEPS + 1];

  public SequenceDetector(LinkModel driven) {
    link = driven.linear();
    Fir response = link.channel().response();
    firstLag = firstLag(response, link.channel().varianceAtLevel(0.5));
    int lastLag = Math.min(response.lastLag(), firstLag + Long.SIZE);
    int bits = 1;
    while (bits < MOST_STATE_BITS
        && Vectors.energy(response, firstLag + bits + 1, lastLag) > TAIL * response.energy()) {
      bits++;
    }
    stateBits = bits;
    states = 1 << bits;
    leadingTap = (float) response.at(firstLag);
    echoes = new float[(lastLag - firstLag + Byte.SIZE - 1) / Byte.SIZE][1 << Byte.SIZE];
    for (int group = 0; group < echoes.length; group++) {
      for (int chips = 1; chips < 1 << Byte.SIZE; chips++) {
        int lag = firstLag + 1 + Byte.SIZE * group + Integer.numberOfTrailingZeros(chips);
        echoes[group][chips] = echoes[group][chips & (chips - 1)] + (float) response.at(lag);
      }
    }
    ignored =
        new Fir(
            IntStream.rangeClosed(response.firstLag(), response.lastLag())
                .mapToDouble(lag -> lag < firstLag || lag > lastLag ? response.at(lag) : 0)
                .toArray(),
            response.precursors());
    stepsPerLight = (float) (LIGHT_STEPS / Arrays.stream(response.taps()).map(Math::abs).sum());
    for (int step = 0; step <= LIGHT_STEPS; step++) {
      double variance = link.channel().variance(step / stepsPerLight) + ignored.energy() / 4;
      halfPrecision[step] = (float) (0.5 / variance);
      logDeviation[step] = (float) (0.5 * Math.log(variance));
    }
  }

  private static int firstLag(Fir response, double noise) {
    int peak =
        IntStream.rangeClosed(response.firstLag(), response.lastLag())
            .boxed()
            .max(Comparator.comparingDouble(lag -> Math.abs(response.at(lag))))
            .orElseThrow();
    int first = response.firstLag();
    while (first < peak
        && (first < peak - MOST_STATE_BITS + 2
            || Vectors.energy(response, response.firstLag(), first) / 4 < HEAD * noise)) {
      first++;
    }
    return first;
  }

  /**
   * Returns a function from prior to extrinsic log-likelihood ratios of on against off, for each
   * chip of each frame. A prior of 0 means that nothing else is known. A chip's own prior is left
   * out of its result, so that a decoder and the detector can iterate.
   */
  public UnaryOperator<float[]> detect(Frames frames) {
    Optional<Whitening> whitening =
        link.channel().response().memory() == 0
            ? Optional.empty()
            : Whitening.of(this, link, frames);
    SequenceDetector detector =
        whitening.map(found -> new SequenceDetector(found.link())).orElse(this);
    Frames white =
        whitening
            .map(found -> frames.withSamples(found.filter().apply(frames.samples())))
            .orElse(frames);
    return priors -> detector.detectInWhiteNoise(white, priors);
  }

  float[] detectInWhiteNoise(Frames frames, float[] priors) {
    int length = link.framing().frameChips();
    int[] starts = frames.starts();
    float[] prior = new float[frames.samples().length];
    float[] inFrame = new float[prior.length];
    Arrays.fill(prior, -CERTAIN);
    for (int frame = 0; frame < starts.length; frame++) {
      System.arraycopy(priors, frame * length, prior, starts[frame], length);
      Arrays.fill(inFrame, starts[frame], starts[frame] + length, 1);
    }
    // The idle chips' light has been subtracted, so they are known off chips.
    double idle = link.framing().idleLevel();
    float[] idleLight = link.channel().response().apply(Signals.scaled(inFrame, -idle, idle));
    float[] samples =
        Signals.plus(frames.samples(), link.framing().backToBack() ? -1 : 0, idleLight);
    if (ignored.energy() > 0) {
      samples = Signals.plus(samples, -0.5, ignored.apply(inFrame));
    }
    float[] extrinsic = new float[prior.length];
    if (starts.length > 0) {
      int end = Math.min(prior.length, starts[starts.length - 1] + length + 2 * stateBits);
      new Pass(samples, idleLight, prior, extrinsic).over(starts[0], end);
    }
    float[] result = new float[priors.length];
    for (int frame = 0; frame < starts.length; frame++) {
      System.arraycopy(extrinsic, starts[frame], result, frame * length, length);
    }
    return result;
  }

  /** One forward and backward pass over a stream of chips. Costs are negative log-likelihoods. */
  private final class Pass {
    private final float[] samples;
    private final float[] idleLight;
    private final float[] prior;
    private final float[] extrinsic;
    private final float[][] forward = new float[BLOCK + OVERLAP + 1][states];

    /** For each step, the cost of leaving each state with an off chip, and then with an on one. */
    private final float[][] branches = new float[BLOCK + OVERLAP + 1][2 * states];

    private long[] survivors = new long[states];
    private long[] nextSurvivors = new long[states];

    Pass(float[] samples, float[] idleLight, float[] prior, float[] extrinsic) {
      this.samples = samples;
      this.idleLight = idleLight;
      this.prior = prior;
      this.extrinsic = extrinsic;
    }

    void over(int from, int to) {
      Arrays.fill(forward[from % forward.length], CERTAIN);
      forward[from % forward.length][0] = 0;
      int reached = from;
      for (int first = from; first < to; first += BLOCK) {
        for (; reached < Math.min(to, first + BLOCK + OVERLAP); reached++) {
          branchCosts(reached);
          advance(reached);
        }
        backward(first, reached);
      }
    }

    private void branchCosts(int chip) {
      float[] costs = branches[chip % forward.length];
      int n = chip + firstLag;
      if (n < 0 || n >= samples.length) {
        Arrays.fill(costs, 0);
        return;
      }
      for (int state = 0; state < states; state++) {
        float light = 0;
        for (int group = 0; group < echoes.length; group++) {
          light += echoes[group][(int) (survivors[state] >>> (Byte.SIZE * group)) & 0xFF];
        }
        costs[2 * state] = cost(n, light);
        costs[2 * state + 1] = cost(n, light + leadingTap);
      }
    }

    private float cost(int n, float light) {
      int step =
          Math.max(0, Math.min(LIGHT_STEPS, (int) ((light + idleLight[n]) * stepsPerLight + 0.5f)));
      float error = samples[n] - light;
      return error * error * halfPrecision[step] + logDeviation[step];
    }

    private void advance(int chip) {
      float[] before = forward[chip % forward.length];
      float[] after = forward[(chip + 1) % forward.length];
      float[] costs = branches[chip % forward.length];
      float[] priorCost = {Math.max(0, prior[chip]), Math.max(0, -prior[chip])};
      float least = Float.POSITIVE_INFINITY;
      for (int state = 0; state < states; state++) {
        float low = before[state >> 1] + costs[state];
        float high = before[(state + states) >> 1] + costs[state + states];
        // Noise decides each comparison, so a branch would often be mispredicted.
        int from = state + (states & Float.floatToRawIntBits(high - low) >> 31);
        after[state] = Math.min(low, high) + priorCost[state & 1];
        nextSurvivors[state] = survivors[from >> 1] << 1 | (state & 1);
        least = Math.min(after[state], least);
      }
      for (int state = 0; state < states; state++) {
        after[state] -= least;
      }
      long[] spare = survivors;
      survivors = nextSurvivors;
      nextSurvivors = spare;
    }

    private void backward(int first, int end) {
      float[] later = new float[states];
      float[] now = new float[states];
      for (int chip = end - 1; chip >= first; chip--) {
        float[] before = forward[chip % forward.length];
        float[] costs = branches[chip % forward.length];
        float priorOff = Math.max(0, prior[chip]);
        float priorOn = Math.max(0, -prior[chip]);
        float bestOff = Float.POSITIVE_INFINITY;
        float bestOn = Float.POSITIVE_INFINITY;
        float least = Float.POSITIVE_INFINITY;
        for (int state = 0; state < states; state++) {
          float off = costs[2 * state] + later[2 * state & (states - 1)];
          float on = costs[2 * state + 1] + later[(2 * state + 1) & (states - 1)];
          bestOff = Math.min(before[state] + off, bestOff);
          bestOn = Math.min(before[state] + on, bestOn);
          now[state] = Math.min(off + priorOff, on + priorOn);
          least = Math.min(now[state], least);
        }
        extrinsic[chip] = bestOff - bestOn;
        for (int state = 0; state < states; state++) {
          later[state] = now[state] - least;
        }
      }
    }
  }
}
