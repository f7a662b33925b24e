package org.luxrig.scheme.vlcnet;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.model.Branch;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.NoiseModel;
import org.luxrig.internal.model.SignalModel;
import org.luxrig.internal.model.Spline;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Codebook;
import org.luxrig.signal.Fir;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * The signal space of a learned model: a word's noiseless samples among idle chips, whitened as the
 * model's noise requires.
 *
 * <p>The samples are linear in the word's terms, which are its chips' light and the outputs of each
 * branch's curve. So the model's filters become matrices over one word, which is several times
 * faster than filtering a stream.
 */
final class LearnedSpace implements SignalSpace {
  /** The chips that are looked at, before a word's first pulse peaks and after its last. */
  private static final int BEFORE = 4;

  private static final int AFTER = 12;

  /** Points have this many dimensions for each chip. Distortion fills those beyond the first. */
  private static final int DIMENSIONS_PER_CHIP = 2;

  private static final int SAMPLE_WORDS = 1024;
  private static final int NOISE_STEPS = 64;

  private final SignalModel signal;
  private final float idleLight;
  private final List<BranchInput> branches = new ArrayList<>();
  private final int terms;

  /** From the terms to the point, or to the samples if the noise follows the signal. */
  private final ColumnMatrix fromTerms;

  private final @Nullable UnevenNoise uneven;
  private final double levelsPerDistance;

  /**
   * What a branch's curve is given, at each chip that a word can reach.
   *
   * @param first the place of the curve's first output among the terms
   */
  private record BranchInput(Spline curve, ColumnMatrix filter, double atIdle, int first) {
    float[] arguments(float[] light) {
      return Signals.scaled(filter.times(light), 1, atIdle);
    }
  }

  /**
   * Evens out noise that follows the signal.
   *
   * @param idle the samples of idle chips
   * @param stabilised at even steps of the signal, the integral of one over the noise's deviation
   */
  private record UnevenNoise(
      float[] idle, double lowest, double step, double[] stabilised, ColumnMatrix toPoint) {
    float[] evaluate(float[] aboveIdle, boolean derivative) {
      float[] result = new float[aboveIdle.length];
      for (int n = 0; n < result.length; n++) {
        double place = (aboveIdle[n] + idle[n] - lowest) / step;
        int piece = Math.max(0, Math.min(NOISE_STEPS - 1, (int) place));
        double rise = stabilised[piece + 1] - stabilised[piece];
        result[n] = (float) (derivative ? rise / step : stabilised[piece] + rise * (place - piece));
      }
      return result;
    }
  }

  /** The space for words like those of {@code sample}, whose mean level is also the idle one. */
  LearnedSpace(LearnedLink link, Codebook sample) {
    signal = link.signal();
    float[] idle = {(float) sample.dimming()};
    idleLight = signal.light(idle)[0];
    int chips = sample.chipsPerFrame();
    Span window = new Span(signal.peakLag() - BEFORE, signal.peakLag() + chips + AFTER);
    List<double[]> columns = new ArrayList<>();
    addResponses(columns, signal.taps(), new Span(0, chips), window);
    for (Branch branch : signal.branches()) {
      Fir input = branch.input();
      Span reached = new Span(input.firstLag(), chips + input.lastLag());
      List<double[]> filter = new ArrayList<>();
      addResponses(filter, List.of(input), new Span(0, chips), reached);
      double atIdle = branch.bias() + idleLight * input.sum();
      branches.add(
          new BranchInput(branch.curve(), ColumnMatrix.of(matrix(filter)), atIdle, columns.size()));
      addResponses(columns, branch.outputs(), reached, window);
    }
    terms = columns.size();
    RealMatrix toSamples = matrix(columns);
    float[][] words = Arrays.copyOf(sample.words(), Math.min(SAMPLE_WORDS, sample.words().length));
    ColumnMatrix samples = ColumnMatrix.of(toSamples);
    RealMatrix toPoint =
        projection(
            link.noise(),
            Arrays.stream(words).map(word -> samples.times(terms(word))).toList(),
            DIMENSIONS_PER_CHIP * chips);
    if (link.noise().followsTheSignal()) {
      float[] held = link.expect(idle);
      float[] atIdle = samples.times(terms(Vectors.of(chips, n -> idle[0])));
      uneven =
          unevenNoise(
              link.noise(),
              Vectors.of(atIdle.length, n -> held[n % held.length] - atIdle[n]),
              toPoint);
      fromTerms = samples;
    } else {
      uneven = null;
      fromTerms = ColumnMatrix.of(toPoint.multiply(toSamples));
    }
    levelsPerDistance = levelsPerDistance(words);
  }

  /** Adds, for each of some chips, the response to it of one filter for each sample of a chip. */
  private static void addResponses(
      List<double[]> columns, List<Fir> phases, Span chips, Span window) {
    int perChip = phases.size();
    for (int chip = chips.from(); chip < chips.to(); chip++) {
      int firstLag = window.from() - chip;
      double[] column = new double[perChip * window.length()];
      Arrays.setAll(column, n -> phases.get(n % perChip).at(firstLag + n / perChip));
      columns.add(column);
    }
  }

  private static RealMatrix matrix(List<double[]> columns) {
    return new Array2DRowRealMatrix(columns.toArray(double[][]::new), false).transpose();
  }

  /** Whitens samples, and keeps the directions in which the examples then differ most. */
  private static RealMatrix projection(NoiseModel noise, List<float[]> examples, int dimensions) {
    int length = examples.get(0).length;
    double[] filter = noise.whitening();
    double[] products = new double[length];
    Arrays.setAll(
        products,
        lag ->
            IntStream.range(lag, filter.length)
                .mapToDouble(n -> filter[n] * filter[n - lag])
                .sum());
    RealMatrix precision = MatrixUtils.createRealMatrix(length, length);
    for (int i = 0; i < length * length; i++) {
      precision.setEntry(i / length, i % length, products[Math.abs(i / length - i % length)]);
    }
    RealMatrix whiten = NormalEquations.factor(precision, 1e-9).getLT();
    double[][] rows = examples.stream().map(Vectors::toDoubles).toArray(double[][]::new);
    RealMatrix spread =
        whiten.multiply(new Covariance(rows).getCovarianceMatrix()).multiply(whiten.transpose());
    RealMatrix directions = new SingularValueDecomposition(spread).getUT();
    return directions
        .getSubMatrix(0, Math.min(dimensions, length) - 1, 0, length - 1)
        .multiply(whiten);
  }

  private static UnevenNoise unevenNoise(NoiseModel noise, float[] idle, RealMatrix toPoint) {
    double lowest = noise.levels()[0];
    double step = (noise.levels()[noise.levels().length - 1] - lowest) / NOISE_STEPS;
    double[] stabilised = new double[NOISE_STEPS + 1];
    for (int i = 0; i < NOISE_STEPS; i++) {
      double variance = noise.variance(lowest + (i + 0.5) * step);
      stabilised[i + 1] = stabilised[i] + step * Math.sqrt(noise.meanVariance() / variance);
    }
    return new UnevenNoise(idle, lowest, step, stabilised, ColumnMatrix.of(toPoint));
  }

  private double levelsPerDistance(float[][] words) {
    double distances = 0;
    for (int i = 0; i < words.length; i++) {
      float[] nudged = words[i].clone();
      int chip = i % nudged.length;
      while (nudged[chip] == 0) {
        chip = (chip + 1) % nudged.length;
      }
      nudged[chip] *= 0.8f;
      distances +=
          NearestNeighbours.squaredDistance(point(words[i]), point(nudged))
              / Math.max(1e-4, Math.pow(words[i][chip] - nudged[chip], 2));
    }
    return words.length / Math.max(1e-12, distances);
  }

  @Override
  public double levelsPerDistance() {
    return levelsPerDistance;
  }

  private float[] lightAboveIdle(float[] word) {
    return Signals.scaled(signal.light(word), 1, -idleLight);
  }

  private float[] terms(float[] word) {
    float[] light = lightAboveIdle(word);
    float[] all = Arrays.copyOf(light, terms);
    for (BranchInput branch : branches) {
      float[] bent = branch.curve.apply(branch.arguments(light));
      System.arraycopy(bent, 0, all, branch.first, bent.length);
    }
    return all;
  }

  @Override
  public float[] point(float[] word) {
    float[] linear = fromTerms.times(terms(word));
    return uneven == null ? linear : uneven.toPoint.times(uneven.evaluate(linear, false));
  }

  @Override
  public float[] pullBack(float[] word, float[] atPoint) {
    float[] atLinear = atPoint;
    if (uneven != null) {
      atLinear = uneven.evaluate(fromTerms.times(terms(word)), true);
      multiply(atLinear, uneven.toPoint.transposedTimes(atPoint), 0);
    }
    float[] atTerms = fromTerms.transposedTimes(atLinear);
    float[] light = lightAboveIdle(word);
    float[] gradient = Arrays.copyOf(atTerms, word.length);
    for (BranchInput branch : branches) {
      float[] atArguments = branch.curve.slopes(branch.arguments(light));
      multiply(atArguments, atTerms, branch.first);
      gradient = Signals.plus(gradient, 1, branch.filter.transposedTimes(atArguments));
    }
    multiply(gradient, Vectors.of(word.length, n -> signal.curve().slope(word[n])), 0);
    return gradient;
  }

  private static void multiply(float[] values, float[] factors, int first) {
    for (int n = 0; n < values.length; n++) {
      values[n] *= factors[first + n];
    }
  }
}
