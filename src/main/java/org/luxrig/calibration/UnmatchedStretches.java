package org.luxrig.calibration;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Finds where a recording does not follow what was sent at all: a tail from another measurement, a
 * generator that had stopped, or a blocked beam. It also finds where the light had faded.
 */
final class UnmatchedStretches {
  static final String UNMATCHED = "rx does not follow tx";

  private static final int WINDOW = 64;

  /** An impulse or a saturated run of chips spoils one window, and is part of the link. */
  private static final int LEAST_WINDOWS = 3;

  /** A window is unmatched if it has this many times the error of the better windows. */
  private static final double OVER_USUAL = 5;

  /**
   * Its error must also be this part of the signal's variance. Unrelated samples give about 1.3.
   */
  private static final double OF_SIGNAL = 0.4;

  /**
   * Where the signal still arrives with this part of its usual gain, loud noise is all that is
   * wrong.
   */
  private static final double LEAST_GAIN = 0.6;

  /** A fade is looked for in this many parts of a recording, each of at least so many samples. */
  private static final int FADE_PARTS = 32;

  private static final int LEAST_FADE_SAMPLES = 256;

  /** A part has faded if its gain is this far from the usual one, and six standard errors. */
  private static final double FADE = 0.12;

  private UnmatchedStretches() {}

  /**
   * The parts of a span whose gain is not that of most others. Only parts in which tx is much as
   * elsewhere are judged, since a link that is not linear has another gain for another signal.
   */
  static List<Span> faded(TapFit fit, Span span) {
    List<Span> parts =
        span.split(Math.max(1, Math.min(FADE_PARTS, span.length() / LEAST_FADE_SAMPLES)));
    float[] tx = fit.pair.tx();
    float[] predicted = fit.chosen.predicted();
    double swing = Signals.centredDot(tx, tx, span) / span.length();
    double mean = Signals.mean(tx, span);
    double[] gains = parts.stream().mapToDouble(part -> gain(fit, List.of(part))).toArray();
    double usual = StatUtils.percentile(gains, 60);
    BitSet faded = new BitSet();
    for (int i = 0; i < gains.length; i++) {
      Span part = parts.get(i);
      boolean typical =
          Math.abs(Signals.centredDot(tx, tx, part) / part.length() / swing - 1) < 0.25
              && Math.pow(Signals.mean(tx, part) - mean, 2) < 0.1 * swing;
      double power = Signals.centredDot(predicted, predicted, part);
      double noise =
          Signals.centredDot(fit.chosen.errors(), fit.chosen.errors(), part) / power
              - Math.pow(gains[i] - 1, 2);
      double limit = Math.max(FADE * usual, 6 * Math.sqrt(Math.max(0, noise) / part.length()));
      // The parts on either side may hold its beginning and its end.
      if (typical && Math.abs(gains[i] - usual) > limit) {
        faded.set(
            parts.get(Math.max(0, i - 1)).from(),
            parts.get(Math.min(gains.length - 1, i + 1)).to());
      }
    }
    return Vectors.runs(faded);
  }

  /** The unmatched stretches within some spans, by what a fit leaves of them. */
  static List<Span> in(TapFit fit, List<Span> spans) {
    List<Span> windows =
        spans.stream()
            .filter(span -> span.length() >= WINDOW)
            .flatMap(span -> span.split(span.length() / WINDOW).stream())
            .toList();
    double signal =
        Signals.centredDot(fit.chosen.predicted(), fit.chosen.predicted(), windows)
            / windows.stream().mapToInt(Span::length).sum();
    double[] errors =
        windows.stream()
            .mapToDouble(window -> error(fit.chosen.errors(), window, 4 * signal))
            .toArray();
    double limit = Math.max(OVER_USUAL * StatUtils.percentile(errors, 25), OF_SIGNAL * signal);
    List<Span> found = new ArrayList<>();
    for (int first = 0, end = 0; first < errors.length; first = ++end) {
      while (end < errors.length && errors[end] > limit) {
        end++;
      }
      if (end - first >= LEAST_WINDOWS && gain(fit, windows.subList(first, end)) < LEAST_GAIN) {
        // The windows on either side may hold its beginning and its end.
        Span run =
            new Span(
                windows.get(Math.max(0, first - 1)).from(),
                windows.get(Math.min(errors.length - 1, end)).to());
        int last = found.size() - 1;
        if (last >= 0 && run.from() <= found.get(last).to() + WINDOW) {
          found.set(last, new Span(found.get(last).from(), run.to()));
        } else {
          found.add(run);
        }
      }
    }
    return found;
  }

  /** How strongly rx follows what a fit predicts: 1 as a rule, and 0 for unrelated samples. */
  private static double gain(TapFit fit, List<Span> windows) {
    float[] predicted = fit.chosen.predicted();
    return 1
        + Signals.centredDot(fit.chosen.errors(), predicted, windows)
            / (Signals.centredDot(predicted, predicted, windows) + 1e-30);
  }

  /** The variance of a window's errors, in which no single one counts for more than a limit. */
  private static double error(float[] errors, Span window, double limit) {
    double mean = Signals.mean(errors, window);
    double sum = 0;
    for (int n = window.from(); n < window.to(); n++) {
      sum += Math.min(limit, (errors[n] - mean) * (errors[n] - mean));
    }
    return sum / window.length();
  }

  /** What is left of some spans without others, in pieces that are long enough to fit to. */
  static List<Span> without(List<Span> spans, List<Span> unmatched) {
    List<Span> left = new ArrayList<>();
    for (Span span : spans) {
      int from = span.from();
      for (Span gap : unmatched) {
        if (gap.to() > from && gap.from() < span.to()) {
          left.add(new Span(from, Math.max(from, gap.from())));
          from = Math.min(span.to(), gap.to());
        }
      }
      left.add(new Span(from, span.to()));
    }
    return left.stream().filter(span -> span.length() >= WINDOW).toList();
  }

  /** Names the stretches of a recording that were valid over a span, by their places in tx. */
  static String describe(String what, List<Span> unmatched, Span valid) {
    String places =
        unmatched.stream()
            .limit(3)
            .map(
                span ->
                    "from "
                        + (span.from() <= valid.from() ? "the start" : "sample " + span.from())
                        + " to "
                        + (span.to() >= valid.to() ? "the end" : "sample " + span.to()))
            .collect(Collectors.joining(", and "));
    return what
        + " "
        + places
        + (unmatched.size() > 3 ? ", and in " + (unmatched.size() - 3) + " more stretches" : "");
  }
}
