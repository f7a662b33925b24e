package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.PointValuePair;
import org.apache.commons.math3.optim.SimpleValueChecker;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.descent.TrainingNoise;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Signals;

/**
 * Chooses the drive levels of PAM for a link, so that a sequence detector bears the most noise. The
 * measure is a union bound over short error events in random neighbourhoods, with distances taken
 * through the link's model after whitening.
 */
final class LevelDesign {
  private static final int EVENTS = 1024;

  /** An event changes up to so many chips in a row, each by one level, up and down in turn. */
  private static final int LONGEST_EVENT = 4;

  /** The chips for one event, in which its whitened response dies away. */
  private static final int SPACING = 32;

  private static final double DESIGN_RATE = 1e-3;
  private static final int MOST_EVALUATIONS = 400;

  private final TrainingChannel noise;
  private final Training.Drive drive;
  private final int count;
  private final int[] sent;
  private final int[] mistaken;

  private LevelDesign(TrainingChannel noise, Training.Drive drive, UniformRandomProvider random) {
    this.noise = noise;
    this.drive = drive;
    count = 1 << noise.bits();
    sent = random.ints((long) EVENTS * SPACING, 0, count).toArray();
    mistaken = sent.clone();
    for (int event = 0; event < EVENTS; event++) {
      int first = event * SPACING + SPACING / 4;
      for (int i = 0; i < length(event); i++) {
        int lower = random.nextInt(count - 1);
        sent[first + i] = lower + i % 2;
        mistaken[first + i] = lower + 1 - i % 2;
      }
    }
  }

  private static int length(int event) {
    return 1 + event % LONGEST_EVENT;
  }

  /** The levels whose light is evenly spaced from dark to full. */
  static double[] even(int bits, LedCurve curve) {
    int steps = (1 << bits) - 1;
    return IntStream.rangeClosed(0, steps)
        .mapToDouble(i -> curve.driveFor((double) i / steps))
        .toArray();
  }

  /** The best levels, rising. */
  static double[] of(TrainingChannel noise, Training.Drive drive, Job job) {
    LevelDesign design = new LevelDesign(noise, drive, job.random("error events", 0));
    double[] start = even(noise.bits(), noise.family().curve());
    SimplexOptimizer search =
        new SimplexOptimizer(new SimpleValueChecker(-1, 2e-3, MOST_EVALUATIONS / 2));
    PointValuePair best =
        search.optimize(
            MaxEval.unlimited(),
            new ObjectiveFunction(point -> design.marginDb(design.held(point))),
            GoalType.MAXIMIZE,
            new InitialGuess(start),
            new NelderMeadSimplex(
                Arrays.stream(start).map(level -> level > 0.5 ? -0.25 : 0.1).toArray()));
    return design.held(best.getPoint());
  }

  /**
   * Any values as levels within the drive's range, scaled towards dark or full drive for a dimming.
   */
  private double[] held(double[] values) {
    double[] levels =
        Arrays.stream(values).map(value -> Math.max(0, Math.min(1, value))).sorted().toArray();
    if (!drive.holdsDimming()) {
      return levels;
    }
    double mean = StatUtils.mean(levels);
    double wanted = drive.dimming();
    return Arrays.stream(levels)
        .map(
            level ->
                mean >= wanted
                    ? level * wanted / mean
                    : 1 - (1 - level) * (1 - wanted) / (1 - mean))
        .toArray();
  }

  /** How much more noise brings the bound to the design rate. */
  private double marginDb(double[] levels) {
    double[] distances = squaredDistances(levels);
    DoublePredicate tooManyErrors =
        db -> {
          double scale = Math.pow(10, -db / 10) / 8;
          double sum = 0;
          for (int event = 0; event < EVENTS; event++) {
            // A long event needs each of its chips to have a level beside it on the right side.
            sum +=
                Math.pow(1 - 1.0 / count, length(event))
                    * length(event)
                    * Erf.erfc(Math.sqrt(scale * distances[event]));
          }
          return sum * LONGEST_EVENT / EVENTS > DESIGN_RATE * noise.bits();
        };
    return TrainingNoise.search(80, -80, 1e-3, tooManyErrors).quietDb();
  }

  /** For each event, in units of the noise's variance. */
  private double[] squaredDistances(double[] levels) {
    LearnedLink link = LearnedLink.of(noise.at(StatUtils.sumSq(levels) / count));
    float[] right = link.expect(Vectors.of(sent.length, n -> levels[sent[n]]));
    float[] wrong = link.expect(Vectors.of(sent.length, n -> levels[mistaken[n]]));
    float[] white = link.noise().whitener().apply(Signals.plus(wrong, -1, right));
    double[] distances = new double[EVENTS];
    int lag = link.signal().peakLag() * link.samplesPerChip();
    for (int n = 0; n < white.length; n++) {
      int event = Math.floorMod(n - lag, white.length) / (SPACING * link.samplesPerChip());
      distances[event] += white[n] * white[n] / link.noise().variance((right[n] + wrong[n]) / 2);
    }
    return distances;
  }
}
