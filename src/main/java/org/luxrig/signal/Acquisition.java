package org.luxrig.signal;

import java.util.Arrays;

/**
 * Coarse synchronisation: finds a known stretch of a signal, the anchor, in a capture, to within a
 * fraction of a chip.
 */
public final class Acquisition {
  /** The largest clock offset searched: 5,000 ppm and a margin. */
  public static final double MAX_STRETCH = 0.0055;

  /** Peaks this close to the best are repeats of a periodic signal. */
  private static final double TIE = 0.9;

  private final double step;
  private final int firstChip;
  private final int scale;

  /** For each half-chip phase, the running sums of the squares of its chips. */
  private final double[][] energies = new double[2][];

  private final Correlator[] correlators = new Correlator[2];

  /**
   * Prepares a search.
   *
   * @param region the chips of the capture, at the nominal rate, that may hold the anchor
   * @param longestAnchor the most chips of any anchor that will be sought
   * @param scale how many chips the signal takes to change; 1 unless it is oversampled
   */
  public Acquisition(Sampler capture, Span region, int longestAnchor, int scale) {
    step = capture.nominalStep();
    firstChip = region.from();
    this.scale = scale;
    for (int half = 0; half < 2; half++) {
      Timing timing = new Timing((firstChip + half / 2.0) * step, step);
      float[] chips = Signals.detrended(capture.read(timing, region.length()), 16 * scale);
      correlators[half] = new Correlator(chips, longestAnchor);
      for (int n = 0; n < chips.length; n++) {
        chips[n] *= chips[n];
      }
      energies[half] = Signals.runningSums(chips);
    }
  }

  /**
   * Returns the timing at which {@code anchor} correlates best with the capture, in either
   * polarity. There always is one: {@link TimingFit#isSignificant} tells whether it is chance.
   *
   * @param anyClock whether to search over clock offsets too
   */
  public Timing find(float[] signal, Span anchor, boolean anyClock) {
    float[] pattern =
        Signals.detrended(Arrays.copyOfRange(signal, anchor.from(), anchor.to()), 16 * scale);
    double spacing = (double) scale / pattern.length;
    int reach = anyClock ? (int) Math.round(MAX_STRETCH / spacing) : 0;
    Timing best = new Timing(0, step);
    double bestScore = 0;
    for (int i = -reach; i <= reach; i++) {
      Timing stretch = new Timing(0, 1).stretched(-i * spacing, pattern.length / 2.0);
      float[] stretched = i == 0 ? pattern : new Sampler(pattern, 1).read(stretch, pattern.length);
      for (int half = 0; half < 2; half++) {
        float[] scores = scores(half, stretched);
        double peak = scores.length == 0 ? 0 : Signals.max(scores);
        if (peak > bestScore) {
          bestScore = peak;
          int shift = nearestPeak(scores, peak, anchor.from() - firstChip, pattern.length);
          best =
              new Timing((firstChip + shift + half / 2.0 - anchor.from()) * step, step)
                  .stretched(i * spacing, anchor.centre());
        }
      }
    }
    return best;
  }

  /** The size of the correlation coefficient at each shift, up to a constant. */
  private float[] scores(int half, float[] pattern) {
    double[] energy = energies[half];
    int length = energy.length - 1;
    double floor = 1e-3 * energy[length] * pattern.length / length + 1e-60;
    float[] products = correlators[half].slide(pattern);
    float[] scores = new float[Math.max(0, length - pattern.length + 1)];
    for (int i = 0; i < scores.length; i++) {
      double local = Math.max(floor, energy[i + pattern.length] - energy[i]);
      scores[i] = (float) (Math.abs(products[i]) / Math.sqrt(local));
    }
    return scores;
  }

  /**
   * A periodic signal has equal peaks. The one nearest to zero delay is chosen, since it overlaps
   * the capture most.
   */
  private int nearestPeak(float[] scores, double peak, int undelayed, int patternLength) {
    int nearest = -1;
    for (int i = 0; i < scores.length; i++) {
      if (scores[i] >= TIE * peak
          && (nearest < 0 || Math.abs(i - undelayed) < Math.abs(nearest - undelayed))) {
        nearest = i;
      }
    }
    int width = Math.min(8 * scale, patternLength);
    int top = nearest;
    for (int i = Math.max(0, nearest - width); i < Math.min(scores.length, nearest + width); i++) {
      top = scores[i] > scores[top] ? i : top;
    }
    return top;
  }
}
