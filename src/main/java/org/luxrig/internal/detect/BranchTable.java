package org.luxrig.internal.detect;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.Phases;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * The noiseless whitened samples on each branch of a trellis: a learned table of the last few
 * symbols, plus a linear tail of earlier ones. A symbol is the index of a drive level, and one more
 * index stands for an idle chip.
 */
final class BranchTable {
  private static final int MOST_CELLS = 8192;
  private static final int EXAMPLES_A_CELL = 12;

  /** A window is as good as the best if its extra error is below this fraction of the noise. */
  private static final double NEGLIGIBLE = 0.05;

  /** The fraction of a pulse's energy that may be left to per-survivor cancellation. */
  private static final double SURVIVORS_PART = 0.01;

  private static final int PRECURSORS = 12;

  /** How many symbols there are, and how many of them a cell of the table tells apart. */
  final int symbols;

  final int window;

  /** The lag of a cell's newest symbol. */
  final int firstLag;

  /** How many of the newest symbols tell states apart. */
  final int memory;

  /** For each cell and each sample of a chip: its mean, and its value before whitening. */
  final float[] means;

  final float[] levels;

  /** For each sample of a chip, the response to the light of symbols that have left the window. */
  final List<Fir> tails;

  /** The light of each symbol, less that of the first. */
  final float[] lights;

  /** For each sample of a chip, the variance of what neither the table nor the tail explains. */
  final double[] leftOver;

  private final int perChip;
  private final int cells;

  /**
   * Simulates random symbols without noise, and averages what each cell gives.
   *
   * @param drives the level of each symbol
   * @param history how many past symbols a survivor can hold
   */
  BranchTable(LearnedLink link, float[] drives, int history) {
    symbols = drives.length;
    window = (int) (Math.log(MOST_CELLS) / Math.log(symbols));
    cells = (int) Math.pow(symbols, window);
    perChip = link.samplesPerChip();
    float[] curved = link.signal().curve().apply(drives);
    lights = Signals.scaled(curved, 1, -curved[0]);
    int margin = link.signal().reach() + link.noiseMemoryChips() + history + PRECURSORS;
    int[] sent =
        RandomStreams.of(0, "branch table", 0)
            .ints(EXAMPLES_A_CELL * MOST_CELLS + 2L * margin, 0, symbols)
            .toArray();
    Span inner = new Span(margin, sent.length - margin);
    float[] samples = link.expect(pick(drives, sent));
    float[][] white = Phases.split(link.noise().whitener().apply(samples), perChip);
    int peak = link.signal().peakLag();
    float[] light = pick(lights, sent);
    FirRegression regression =
        new FirRegression(light, List.of(inner.split(4).get(1)), peak - PRECURSORS, peak + history);
    List<Fir> pulses = Arrays.stream(white).map(phase -> regression.against(phase).all()).toList();
    double noise = link.noise().meanVariance();
    int[] cellAt = cellsOf(sent);
    int chosen = peak;
    double least = Double.POSITIVE_INFINITY;
    // An earlier window widens the search, so it has to explain clearly more.
    for (int first = peak; first > peak - window + 1; first--) {
      float[][] rest = withoutTails(white, tails(pulses, first, history, noise), light);
      double left =
          StatUtils.sum(variances(rest, average(rest, cellAt, first, inner), cellAt, first, inner));
      if (left < least - NEGLIGIBLE * noise) {
        least = left;
        chosen = first;
      }
    }
    firstLag = chosen;
    tails = tails(pulses, firstLag, history, noise);
    float[][] rest = withoutTails(white, tails, light);
    means = average(rest, cellAt, firstLag, inner);
    leftOver = variances(rest, means, cellAt, firstLag, inner);
    levels = average(Phases.split(samples, perChip), cellAt, firstLag, inner);
    int held = Math.min(window - 1, peak - firstLag + 2);
    while (held < window - 1
        && energy(pulses, firstLag + held + 1) > SURVIVORS_PART * energy(pulses, firstLag)) {
      held++;
    }
    memory = held;
  }

  static float[] pick(float[] values, int[] indices) {
    return Vectors.of(indices.length, n -> values[indices[n]]);
  }

  private static double energy(List<Fir> pulses, int fromLag) {
    return pulses.stream()
        .flatMapToDouble(
            pulse -> IntStream.rangeClosed(fromLag, pulse.lastLag()).mapToDouble(pulse::at))
        .map(tap -> tap * tap)
        .sum();
  }

  /** The pulses behind a window, as far as a survivor reaches and anything is left of them. */
  private List<Fir> tails(List<Fir> pulses, int first, int history, double noise) {
    int from = first + window;
    int end = first + history;
    while (end > from + 1 && energy(pulses, end - 1) / 4 < NEGLIGIBLE * noise / 5) {
      end--;
    }
    Span lags = new Span(from, end);
    Function<Fir, double[]> taps =
        pulse -> IntStream.range(lags.from(), lags.to()).mapToDouble(pulse::at).toArray();
    return pulses.stream().map(pulse -> new Fir(taps.apply(pulse), -from)).toList();
  }

  private static float[][] withoutTails(float[][] white, List<Fir> tails, float[] light) {
    return IntStream.range(0, white.length)
        .mapToObj(s -> Signals.plus(white[s], -1, tails.get(s).apply(light)))
        .toArray(float[][]::new);
  }

  /** The cell that each symbol completes. The newest symbol is its lowest digit. */
  int[] cellsOf(int[] sent) {
    int[] cellAt = new int[sent.length];
    for (int n = 0, cell = cells - 1; n < sent.length; n++) {
      cell = cell % (cells / symbols) * symbols + sent[n];
      cellAt[n] = cell;
    }
    return cellAt;
  }

  private float[] average(float[][] phases, int[] cellAt, int first, Span inner) {
    float[] sums = new float[cells * perChip];
    int[] counts = new int[cells];
    for (int n = inner.from(); n < inner.to(); n++) {
      counts[cellAt[n]]++;
      for (int s = 0; s < perChip; s++) {
        sums[cellAt[n] * perChip + s] += phases[s][n + first];
      }
    }
    for (int i = 0; i < sums.length; i++) {
      sums[i] /= Math.max(1, counts[i / perChip]);
    }
    return sums;
  }

  private double[] variances(float[][] phases, float[] table, int[] cellAt, int first, Span inner) {
    double[] variances = new double[perChip];
    for (int s = 0; s < perChip; s++) {
      for (int n = inner.from(); n < inner.to(); n++) {
        double error = phases[s][n + first] - table[cellAt[n] * perChip + s];
        variances[s] += error * error;
      }
      variances[s] /= inner.length() - cells;
    }
    return variances;
  }

  /** What the table and the tails give for some symbols. */
  float[] expect(int[] sent) {
    float[] light = pick(lights, sent);
    float[][] phases = tails.stream().map(tail -> tail.apply(light)).toArray(float[][]::new);
    int[] cellAt = cellsOf(sent);
    for (int s = 0; s < perChip; s++) {
      for (int n = Math.max(0, -firstLag); n < Math.min(sent.length, sent.length - firstLag); n++) {
        phases[s][n + firstLag] += means[cellAt[n] * perChip + s];
      }
    }
    return Phases.join(phases);
  }
}
