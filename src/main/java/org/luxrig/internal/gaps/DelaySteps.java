package org.luxrig.internal.gaps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Timing;

/**
 * A weighted least-squares fit of the pilots' delays against time: a straight line, which is the
 * clock offset, with a step wherever samples went missing.
 */
final class DelaySteps {
  private static final int MOST_STEPS = 16;

  /** A step must lower chi-square by this much, which is five standard deviations. */
  private static final double SIGNIFICANT = 25;

  /** Interpolation alone moves a pilot by about this many chips. */
  private static final double LEAST_DEVIATION = 0.01;

  private final List<PilotPosition> pilots;

  /** The index of the first pilot behind each step, rising. */
  private final List<Integer> steps;

  private final double[] intercepts;
  private final double slope;
  private final double chiSquare;

  private DelaySteps(List<PilotPosition> pilots, List<Integer> steps) {
    this.pilots = pilots;
    this.steps = steps;
    double[][] means = new double[steps.size() + 1][];
    // Clocks are within about this much of each other, which decides where the pilots cannot.
    double squares = 1 / Math.pow(Acquisition.MAX_STRETCH, 2);
    double products = 0;
    double total = 0;
    for (int part = 0; part < means.length; part++) {
      double[] sums = new double[3];
      for (PilotPosition pilot : part(part)) {
        sums[0] += weight(pilot) * pilot.chips().centre();
        sums[1] += weight(pilot) * pilot.delay();
        sums[2] += weight(pilot);
      }
      means[part] = new double[] {sums[0] / sums[2], sums[1] / sums[2]};
      for (PilotPosition pilot : part(part)) {
        double time = pilot.chips().centre() - means[part][0];
        double delay = pilot.delay() - means[part][1];
        squares += weight(pilot) * time * time;
        products += weight(pilot) * time * delay;
        total += weight(pilot) * delay * delay;
      }
    }
    slope = products / squares;
    chiSquare = total - slope * products;
    intercepts = Arrays.stream(means).mapToDouble(mean -> mean[1] - slope * mean[0]).toArray();
  }

  /** Adds steps one by one, the most useful first, and then drops those that are not needed. */
  static DelaySteps of(List<PilotPosition> pilots) {
    DelaySteps fit = new DelaySteps(pilots, List.of());
    double least = SIGNIFICANT * excessScatter(pilots);
    while (fit.steps.size() < Math.min(MOST_STEPS, pilots.size() - 2)) {
      DelaySteps before = fit;
      DelaySteps best =
          IntStream.range(1, pilots.size())
              .filter(index -> !before.steps.contains(index))
              .mapToObj(before::with)
              .min(Comparator.comparingDouble(trial -> trial.chiSquare))
              .orElseThrow();
      if (!(fit.chiSquare - best.chiSquare > least)) {
        break;
      }
      fit = best;
    }
    for (int step = fit.count() - 1; step >= 0; step--) {
      fit = fit.without(step).chiSquare - fit.chiSquare > least ? fit : fit.without(step);
    }
    for (int part = 1; part < fit.count(); part++) {
      // A gap within a block gives it a delay between its neighbours', which is not two gaps.
      double before = fit.intercepts[part] - fit.intercepts[part - 1];
      double after = fit.intercepts[part + 1] - fit.intercepts[part];
      if (fit.part(part).size() == 1 && before * after > 0 && Math.abs(before + after) < 2) {
        List<PilotPosition> others = new ArrayList<>(pilots);
        others.removeAll(fit.part(part));
        return of(others);
      }
    }
    return fit;
  }

  /**
   * How many times the stated variances the delays really have, as under coloured noise. The median
   * of second differences sees neither the line nor a few steps.
   */
  private static double excessScatter(List<PilotPosition> pilots) {
    double[] ratios = new double[Math.max(0, pilots.size() - 2)];
    for (int i = 0; i < ratios.length; i++) {
      PilotPosition a = pilots.get(i);
      PilotPosition b = pilots.get(i + 1);
      PilotPosition c = pilots.get(i + 2);
      double part =
          (b.chips().centre() - a.chips().centre()) / (c.chips().centre() - a.chips().centre());
      double miss = b.delay() - (1 - part) * a.delay() - part * c.delay();
      ratios[i] =
          miss
              * miss
              / (1 / weight(b) + Math.pow(1 - part, 2) / weight(a) + part * part / weight(c));
    }
    // The median of chi-square with one degree of freedom is 0.455.
    return ratios.length < 8
        ? 1
        : Math.max(1, Math.min(25, StatUtils.percentile(ratios, 50) / 0.455));
  }

  private static double weight(PilotPosition pilot) {
    return 1 / (pilot.variance() + LEAST_DEVIATION * LEAST_DEVIATION);
  }

  private DelaySteps with(int index) {
    return new DelaySteps(
        pilots, Stream.concat(steps.stream(), Stream.of(index)).sorted().toList());
  }

  DelaySteps without(int step) {
    return new DelaySteps(
        pilots, steps.stream().filter(index -> !index.equals(steps.get(step))).toList());
  }

  int count() {
    return steps.size();
  }

  /** The pilots between two steps. Part 0 comes before the first step. */
  List<PilotPosition> part(int part) {
    return pilots.subList(
        part == 0 ? 0 : steps.get(part - 1),
        part == steps.size() ? pilots.size() : steps.get(part));
  }

  /** The timing of a part, given the one from which the delays were measured. */
  Timing timing(int part, Timing reference) {
    return reference.later(intercepts[part]).stretched(slope, 0);
  }
}
