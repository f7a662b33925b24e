package org.luxrig.signal;

import java.util.List;

/**
 * Timing recovery: fits the start time and the clock rate of a capture to the known stretches of a
 * signal.
 */
public final class TimingFit {
  private static final double FALSE_ALARM = 1e-6;

  /** A generous count of the starts and rates that a search can have tried. */
  private static final double HYPOTHESES = 1e7;

  private static final int NEWTON_STEPS = 8;

  private final Sampler capture;
  private final float[] expected;
  private final List<Span> known;
  private final float[] chips;

  /**
   * Prepares a fit.
   *
   * @param expected the capture's chips without noise, up to a gain of either sign and an offset
   * @param known where {@code expected} holds; each span may have an offset of its own
   */
  public TimingFit(Sampler capture, float[] expected, List<Span> known) {
    this.capture = capture;
    this.expected = expected;
    this.known = known;
    chips = new float[expected.length];
  }

  /**
   * Extends a timing that is right at the anchor to all known spans. Each round doubles the range,
   * and so needs only a few trial rates.
   *
   * @param scale how many chips the signal takes to change
   */
  public Timing extend(Timing atAnchor, Span anchor, int scale) {
    double pivot = anchor.centre();
    double farthest =
        known.stream().mapToDouble(span -> Math.abs(span.centre() - pivot)).max().orElse(0);
    Timing timing = atAnchor;
    double doubt = Math.min(2 * Acquisition.MAX_STRETCH, 2.0 * scale / anchor.length());
    double reached = anchor.length() / 2.0;
    while (reached < farthest) {
      reached = Math.min(farthest, 2 * Math.max(reached, nearestBeyond(pivot, reached) / 2));
      double limit = reached;
      List<Span> near = known.stream().filter(s -> Math.abs(s.centre() - pivot) <= limit).toList();
      double spacing = 0.4 * scale / reached;
      int trials = (int) Math.ceil(doubt / spacing);
      Timing centre = timing;
      double bestScore = -1;
      for (int i = -trials; i <= trials; i++) {
        Timing trial = centre.stretched(i * spacing, pivot);
        double score =
            Math.abs(Signals.centredDot(capture.read(trial, near, chips), expected, near));
        if (score > bestScore) {
          bestScore = score;
          timing = trial;
        }
      }
      doubt = Math.min(doubt, 2.0 * scale / reached);
    }
    return timing;
  }

  private double nearestBeyond(double pivot, double distance) {
    return known.stream()
        .mapToDouble(span -> Math.abs(span.centre() - pivot))
        .filter(d -> d > distance)
        .min()
        .orElse(distance);
  }

  /**
   * Refines a timing that is good to half a chip, until the residual no longer correlates with the
   * slope of the expected signal. That slope is used because, unlike the capture's own, it has no
   * noise.
   */
  public Timing refine(Timing rough) {
    double pivot = (known.get(0).from() + known.get(known.size() - 1).to()) / 2.0;
    double half = pivot - known.get(0).from();
    float[] early = new float[chips.length];
    float[] late = new float[chips.length];
    Timing timing = rough;
    for (int round = 0; round < NEWTON_STEPS; round++) {
      double gain = gain(timing);
      capture.read(timing.later(-0.25), known, early);
      capture.read(timing.later(0.25), known, late);
      double[] error = new double[2];
      double[] rate = new double[3];
      for (Span span : known) {
        double offset = Signals.mean(chips, span) - gain * Signals.mean(expected, span);
        for (int n = span.from() + 1; n < span.to() - 1; n++) {
          double slope = expected[n + 1] - expected[n - 1];
          double miss = slope * (chips[n] - offset - gain * expected[n]);
          double change = slope * 2 * (late[n] - early[n]);
          double place = (n - pivot) / half;
          error[0] += miss;
          error[1] += miss * place;
          rate[0] += change;
          rate[1] += change * place;
          rate[2] += change * place * place;
        }
      }
      double determinant = rate[0] * rate[2] - rate[1] * rate[1];
      if (!(determinant > 0)) {
        break;
      }
      double shift = clamp((rate[1] * error[1] - rate[2] * error[0]) / determinant);
      double drift = clamp((rate[1] * error[0] - rate[0] * error[1]) / determinant);
      timing = timing.later(shift).stretched(drift / half, pivot);
      if (Math.abs(shift) + Math.abs(drift) < 2e-3) {
        break;
      }
    }
    return timing;
  }

  private static double clamp(double chips) {
    return Math.max(-0.5, Math.min(0.5, chips));
  }

  private double gain(Timing timing) {
    capture.read(timing, known, chips);
    return Signals.centredDot(chips, expected, known)
        / Signals.centredDot(expected, expected, known);
  }

  /** The standard error, in chips, of the drift that {@link #refine} finds from end to end. */
  public double driftError(Timing timing) {
    double gain = gain(timing);
    float[] residual = Signals.plus(chips, -gain, expected);
    double slopes = 0;
    for (Span span : known) {
      for (int n = span.from() + 1; n < span.to() - 1; n++) {
        slopes += Math.pow(gain * (expected[n + 1] - expected[n - 1]) / 2, 2);
      }
    }
    double variance = Signals.centredDot(residual, residual, known) / knownChips();
    return Math.sqrt(12 * variance / slopes);
  }

  /**
   * Whether the capture matches the known spans better than chance would, once in a million
   * searches. The test needs no signal level: for N independent samples, a correlation coefficient
   * of r or more has a probability below (1 - r²)^(N/2).
   *
   * @param scale how many chips the signal takes to change
   */
  public boolean isSignificant(Timing timing, int scale) {
    capture.read(timing, known, chips);
    double norms =
        Signals.centredDot(chips, chips, known) * Signals.centredDot(expected, expected, known);
    if (!(norms > 0)) {
      return false;
    }
    // Bartlett's formula: two smooth signals hold fewer independent samples than their length.
    double redundancy = 1;
    for (int lag = 1; lag <= 8 * scale; lag++) {
      redundancy += 2 * autocovariance(chips, lag) * autocovariance(expected, lag) / norms;
    }
    double independent = knownChips() / Math.max(1, redundancy) - known.size();
    double squared = Math.min(1, Math.pow(Signals.centredDot(chips, expected, known), 2) / norms);
    return independent / 2 * Math.log1p(-squared) < Math.log(FALSE_ALARM / HYPOTHESES);
  }

  private double autocovariance(float[] signal, int lag) {
    double sum = 0;
    for (Span span : known) {
      double mean = Signals.mean(signal, span);
      for (int n = span.from() + lag; n < span.to(); n++) {
        sum += (signal[n] - mean) * (signal[n - lag] - mean);
      }
    }
    return sum;
  }

  private int knownChips() {
    return known.stream().mapToInt(Span::length).sum();
  }
}
