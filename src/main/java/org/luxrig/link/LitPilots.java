package org.luxrig.link;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** Picks the pilots that arrived, since a blocked one would spoil the gain on either side of it. */
final class LitPilots {
  /** A pilot is in a dip if it has less than this part of the gain on both sides of it. */
  private static final double DIP = 0.6;

  /** How many pilots on each side that gain is taken from. */
  private static final int NEIGHBOURS = 3;

  /** A gain and a clock take two pilots. With fewer left, all are used. */
  private static final int FEWEST = 2;

  private LitPilots() {}

  /** The pilots whose gain is neither lost in the noise nor far below their neighbours'. */
  static List<Span> among(List<Span> pilots, float[] chips, float[] expected) {
    double polarity = Math.signum(Signals.centredDot(chips, expected, pilots));
    double[] gains = new double[pilots.size()];
    double[] variances = new double[gains.length];
    for (int i = 0; i < gains.length; i++) {
      Span pilot = pilots.get(i);
      double swing = Signals.centredDot(expected, expected, pilot);
      gains[i] = polarity * Signals.centredDot(chips, expected, pilot) / swing;
      variances[i] =
          Math.max(0, Signals.centredDot(chips, chips, pilot) / swing - gains[i] * gains[i])
              / pilot.length();
    }

    double top = StatUtils.max(gains);
    IntPredicate lit =
        i -> {
          double before =
              i == 0
                  ? top
                  : StatUtils.max(gains, Math.max(0, i - NEIGHBOURS), Math.min(i, NEIGHBOURS));
          int left = gains.length - 1 - i;
          double after = left == 0 ? top : StatUtils.max(gains, i + 1, Math.min(left, NEIGHBOURS));
          double deviation = Math.sqrt(variances[i]);
          boolean dark =
              gains[i] < Math.max(BurstReceiver.LEAST_GAIN * top, 4 * deviation)
                  && top - gains[i] > 8 * deviation;
          return !dark && gains[i] + 3 * deviation >= DIP * Math.min(before, after);
        };
    return enough(
        IntStream.range(0, gains.length).filter(lit).mapToObj(pilots::get).toList(), pilots);
  }

  /** The pilots that no dip of the frames' light reaches. */
  static List<Span> outside(List<Span> pilots, float[] reliability) {
    Predicate<Span> clear =
        pilot -> IntStream.range(pilot.from(), pilot.to()).allMatch(n -> reliability[n] == 1);
    return enough(pilots.stream().filter(clear).toList(), pilots);
  }

  private static List<Span> enough(List<Span> chosen, List<Span> all) {
    return chosen.size() < FEWEST ? all : chosen;
  }

  /** 0 for the chips from the last lit pilot before a dark one to the next, and otherwise 1. */
  static float[] reliability(BurstLayout layout, List<Span> lit) {
    float[] reliability = Signals.scaled(layout.overhead(), 0, 1);
    List<Span> all = layout.pilots();
    for (int i = 0; i < all.size(); i++) {
      if (!lit.contains(all.get(i))) {
        int to = i + 1 < all.size() ? all.get(i + 1).from() : reliability.length;
        Arrays.fill(reliability, i == 0 ? 0 : all.get(i - 1).to(), to, 0);
      }
    }
    return reliability;
  }
}
