package org.luxrig.link;

import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Signals;

/**
 * Mains hum and lamp flicker at its harmonics, fitted as sinusoids. Subtracting them leaves the
 * data undistorted, which a high-pass filter would not.
 *
 * @param radiansPerSample the mains frequency
 * @param origin the sample at which every cosine peaks
 * @param amplitudes a constant and a slope, and then a cosine and a sine for each harmonic
 */
record Flicker(double radiansPerSample, double origin, double[] amplitudes) {
  private static final int[] HARMONICS = {1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20};
  private static final int UNKNOWNS = 2 + 2 * HARMONICS.length;
  private static final double[] MAINS_HZ = {50, 60};

  /** Faster samples are averaged down to about this rate, which is ample for every harmonic. */
  private static final double FITTING_HZ = 20_000;

  /** The search for the frequency looks at two harmonics only, so this rate is ample for it. */
  private static final double SEARCH_HZ = 2000;

  private static final int LEAST_SEARCH_BINS = 256;

  /**
   * The mains' phase between the points at which flicker is worked out. The 20th harmonic is then
   * right to 0.3%.
   */
  private static final double KNOT_RADIANS = 0.008;

  /** The grid's tolerance and the clock's together. */
  private static final double TOLERANCE = 0.015;

  /** Noise alone explains this many times its variance once in ten thousand tries. */
  private static final double SIGNIFICANT = 18.4;

  /** Within less than half a period, flicker is only a drifting offset, which the pilots track. */
  private static final double LEAST_SECONDS = 0.004;

  /** Fits flicker to samples of equal variance, if there is any. */
  static Optional<Flicker> fit(float[] values, double rateHz) {
    return fit(values, Signals.scaled(values, 0, 1), rateHz);
  }

  /**
   * Fits flicker to samples, if there is any.
   *
   * @param weights one over each sample's variance, up to a common factor
   */
  static Optional<Flicker> fit(float[] values, float[] weights, double rateHz) {
    if (values.length / rateHz < LEAST_SECONDS) {
      return Optional.empty();
    }
    Bins bins = new Bins(values, weights, rateHz).at(FITTING_HZ);
    double bin = Math.rint(rateHz / bins.rateHz);
    return fitBins(
            Signals.scaled(bins.values, 1, -Signals.mean(bins.values)), bins.weights, bins.rateHz)
        .map(
            perBin -> new Flicker(perBin.radiansPerSample / bin, (bin - 1) / 2, perBin.amplitudes));
  }

  /** Weighted samples. */
  private record Bins(float[] values, float[] weights, double rateHz) {
    /** The same samples, averaged down to no less than a rate. */
    Bins at(double leastHz) {
      int size = (int) Math.max(1, rateHz / leastHz);
      float[] means = new float[values.length / size];
      float[] totals = new float[means.length];
      for (int bin = 0; bin < means.length; bin++) {
        for (int n = bin * size; n < (bin + 1) * size; n++) {
          means[bin] += weights[n] * values[n];
          totals[bin] += weights[n];
        }
        means[bin] /= totals[bin];
      }
      return new Bins(means, totals, rateHz / size);
    }
  }

  private static Optional<Flicker> fitBins(float[] centred, float[] weights, double rateHz) {
    double total = 0;
    for (int n = 0; n < centred.length; n++) {
      total += (double) weights[n] * centred[n] * centred[n];
    }
    Optional<Flicker> best = Optional.empty();
    double bestExplained = 0;
    Bins coarse =
        new Bins(centred, weights, rateHz)
            .at(Math.max(SEARCH_HZ, LEAST_SEARCH_BINS * rateHz / centred.length));
    for (double mainsHz : MAINS_HZ) {
      double frequency =
          strongest(coarse.values, coarse.weights, 2 * Math.PI * mainsHz / coarse.rateHz)
              * coarse.rateHz
              / rateHz;
      NormalEquations equations = new NormalEquations(UNKNOWNS);
      double[] row = new double[UNKNOWNS];
      for (int n = 0; n < centred.length; n++) {
        equations.add(
            terms(frequency, n, (double) n / centred.length, row), centred[n], weights[n]);
      }
      double variance = (total - equations.explained(equations.solve())) / centred.length;
      Set<Integer> kept = significantHarmonics(equations, SIGNIFICANT * variance);
      double[] amplitudes = equations.solve(unknownsOf(kept));
      if (!kept.isEmpty() && equations.explained(amplitudes) > bestExplained) {
        bestExplained = equations.explained(amplitudes);
        best = Optional.of(new Flicker(frequency, 0, amplitudes));
      }
    }
    return best;
  }

  /** Adds harmonics one by one, the most useful first, while each explains enough. */
  private static Set<Integer> significantHarmonics(NormalEquations equations, double least) {
    Set<Integer> kept = new TreeSet<>();
    ToDoubleFunction<Stream<Integer>> explained =
        more ->
            equations.explained(
                equations.solve(
                    unknownsOf(Stream.concat(kept.stream(), more).collect(Collectors.toSet()))));
    while (true) {
      int next =
          IntStream.range(0, HARMONICS.length)
              .boxed()
              .max(Comparator.comparingDouble(h -> explained.applyAsDouble(Stream.of(h))))
              .orElseThrow();
      if (!(explained.applyAsDouble(Stream.of(next)) - explained.applyAsDouble(Stream.empty())
              > least)
          || !kept.add(next)) {
        return kept;
      }
    }
  }

  private static IntStream unknownsOf(Set<Integer> harmonics) {
    return IntStream.range(0, UNKNOWNS).filter(i -> i < 2 || harmonics.contains(i / 2 - 1));
  }

  /** The mains frequency near {@code nominal} at which hum and flicker explain the most. */
  private static double strongest(float[] values, float[] weights, double nominal) {
    DoubleUnaryOperator power =
        f -> explainedByTone(values, weights, f) + explainedByTone(values, weights, 2 * f);
    double spacing = Math.PI / (4.0 * values.length);
    int reach = (int) (TOLERANCE * nominal / spacing);
    double peak =
        IntStream.rangeClosed(-reach, reach)
            .mapToObj(i -> nominal + i * spacing)
            .max(Comparator.comparingDouble(power::applyAsDouble))
            .orElseThrow();
    double width = Math.min(spacing, TOLERANCE * nominal);
    return new BrentOptimizer(1e-9, 1e-3 * width)
        .optimize(
            new MaxEval(200),
            new UnivariateObjectiveFunction(power::applyAsDouble),
            GoalType.MAXIMIZE,
            new SearchInterval(peak - width, peak + width))
        .getPoint();
  }

  /**
   * Least squares beside an offset and a slope, since with few periods a periodogram's peak is
   * biased.
   */
  private static double explainedByTone(float[] values, float[] weights, double frequency) {
    NormalEquations equations = new NormalEquations(4);
    double stepCosine = Math.cos(frequency);
    double stepSine = Math.sin(frequency);
    double[] row = {1, 1, 0, 0};
    for (int n = 0; n < values.length; n++) {
      row[3] = (double) n / values.length;
      equations.add(row, values[n], weights[n]);
      double cosine = row[1] * stepCosine - row[2] * stepSine;
      row[2] = row[2] * stepCosine + row[1] * stepSine;
      row[1] = cosine;
    }
    return equations.explained(equations.solve());
  }

  private static double[] terms(double frequency, double sample, double place, double[] row) {
    row[0] = 1;
    row[1] = place;
    double cosine = Math.cos(frequency * sample);
    double sine = Math.sin(frequency * sample);
    double real = 1;
    double imaginary = 0;
    for (int multiple = 1, h = 0; h < HARMONICS.length; multiple++) {
      double turned = real * cosine - imaginary * sine;
      imaginary = imaginary * cosine + real * sine;
      real = turned;
      if (multiple == HARMONICS[h]) {
        row[2 + 2 * h] = real;
        row[3 + 2 * h++] = imaginary;
      }
    }
    return row;
  }

  /** Returns the signal that was fitted, or one on the same clock, without the sinusoids. */
  float[] removeFrom(float[] samples) {
    return removeFrom(samples, 2);
  }

  /**
   * Returns the signal that was fitted, steadied. Over a period or so, the sinusoids can cancel a
   * large offset and slope that the signal does not have, so then those go with them.
   */
  float[] steadied(float[] samples) {
    return removeFrom(samples, radiansPerSample * samples.length < 2 * Math.PI ? 0 : 2);
  }

  private float[] removeFrom(float[] samples, int firstTerm) {
    float[] result = new float[samples.length];
    double[] row = new double[UNKNOWNS];
    IntToDoubleFunction flicker =
        n -> {
          terms(radiansPerSample, n - origin, (double) n / samples.length, row);
          double sum = 0;
          for (int i = firstTerm; i < UNKNOWNS; i++) {
            sum += amplitudes[i] * row[i];
          }
          return sum;
        };
    int step = (int) Math.max(1, KNOT_RADIANS / radiansPerSample);
    double here = flicker.applyAsDouble(0);
    for (int knot = 0; knot < samples.length; knot += step) {
      double next = flicker.applyAsDouble(knot + step);
      double slope = (next - here) / step;
      for (int n = knot; n < Math.min(samples.length, knot + step); n++) {
        result[n] = (float) (samples[n] - here - slope * (n - knot));
      }
      here = next;
    }
    return result;
  }
}
