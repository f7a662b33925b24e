package org.luxrig.channel;

import java.util.Arrays;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/**
 * A molecular channel on which two kinds of molecule drift along a line (Shih et al. 2013). The
 * receiver reads them in their order of arrival. A sample is the fraction of one chip's molecules
 * that are of kind 1.
 *
 * @param distance in µm
 * @param drift in µm/s
 * @param coefficient of diffusion, in µm²/s
 * @param released the molecules of each chip
 */
public record Brownian(
    double distance, double drift, double coefficient, double chipSeconds, int released)
    implements Molecules {
  /** A nominal noise variance, for receivers that expect one. Its value does not matter. */
  private static final double NOMINAL_VARIANCE = 0.1;

  private static final int STEPS = 4000;

  public Channel channel() {
    return new Channel(Fir.identity(), NOMINAL_VARIANCE, 0, LedCurve.STRAIGHT, this);
  }

  @Override
  public float[] receive(float[] chips, Span sent, UniformRandomProvider random) {
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    // Times that are not negative sort as their bits do, and the last bit can carry the kind.
    long[] arrivals = new long[sent.length() * released];
    for (int i = 0; i < arrivals.length; i++) {
      int chip = i / released;
      long time =
          Double.doubleToRawLongBits(
              chip * chipSeconds + travel(gaussian.sample(), random.nextDouble()));
      arrivals[i] = (time & ~1L) | (chips[sent.from() + chip] > 0 ? 1 : 0);
    }
    Arrays.sort(arrivals);
    float[] samples = chips.clone();
    Arrays.fill(samples, sent.from(), sent.to(), 0);
    for (int i = 0; i < arrivals.length; i++) {
      samples[sent.from() + i / released] += (float) (arrivals[i] & 1) / released;
    }
    return samples;
  }

  /** An inverse Gaussian time, by the method of Michael, Schucany and Haas. */
  private double travel(double gaussian, double uniform) {
    double half = gaussian * gaussian * coefficient / (distance * drift);
    double larger = 1 + half + Math.sqrt(half * (2 + half));
    return distance / drift * (uniform * (1 + larger) < larger ? 1 / larger : larger);
  }

  /**
   * The chance that a molecule arrives before each of several that left earlier (their eq. 7 and
   * 28).
   *
   * @param earlierSeconds by how long each did
   */
  public double overtaking(double... earlierSeconds) {
    // The first passage is smooth in the logarithm of time, so the midpoint rule converges fast.
    double shape = distance * drift / (2 * coefficient);
    double reach = Math.min(Math.log(2 + 200 / shape), 20 / Math.sqrt(shape)) + 1 / (1 + shape);
    double sum = 0;
    for (int step = 0; step < STEPS; step++) {
      double time = distance / drift * Math.exp(reach * ((2.0 * step + 1) / STEPS - 1));
      double term =
          time
              * distance
              / Math.sqrt(4 * Math.PI * coefficient * Math.pow(time, 3))
              * Math.exp(-Math.pow(distance - drift * time, 2) / (4 * coefficient * time));
      for (double earlier : earlierSeconds) {
        term *= stillUnderWay(time + earlier);
      }
      sum += term;
    }
    return sum * 2 * reach / STEPS;
  }

  private double stillUnderWay(double seconds) {
    double spread = Math.sqrt(4 * coefficient * seconds);
    double behind = (drift * seconds - distance) / spread;
    double mirrored = (drift * seconds + distance) / spread;
    // Far in the tail, the second term is a huge factor times a tiny one, so its asymptote is used.
    double image =
        mirrored < 20
            ? Math.exp(distance * drift / coefficient) * Erf.erfc(mirrored)
            : Math.exp(-behind * behind)
                / (mirrored * Math.sqrt(Math.PI))
                * (1 - 0.5 / (mirrored * mirrored));
    return Math.max(0, Erf.erfc(behind) - image) / 2;
  }
}
