package org.luxrig.channel;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * A molecular channel: free diffusion from a point to an absorbing sphere (Ülkar 2020, eq. 2.3 to
 * 2.7). Samples are counts of molecules, scaled so that the taps have unit energy.
 *
 * @param hits the chance that a molecule is absorbed in each chip, from its own on
 * @param released the molecules of a full chip
 * @param countingVariance the noise of the counter, in molecules squared
 * @param binomial whether counts are drawn as such, or from their Gaussian approximation
 */
public record Diffusion(Fir hits, double released, double countingVariance, boolean binomial)
    implements Molecules {
  /** Decoders divide by the variance, so even a perfect counter has this much. */
  private static final double LEAST_VARIANCE = 0.01;

  /** A binomial is drawn by inversion in parts of at most this mean, so that nothing underflows. */
  private static final double PART_MEAN = 100;

  /**
   * The chances of a hit in each of some chips. Lengths are in µm.
   *
   * @param distance from the source to the sphere's centre
   * @param coefficient of diffusion, in µm²/s
   */
  public static Fir hits(
      double distance, double radius, double coefficient, double chipSeconds, int chips) {
    IntToDoubleFunction by =
        chip ->
            chip == 0
                ? 0
                : radius
                    / distance
                    * Erf.erfc(
                        (distance - radius) / Math.sqrt(4 * coefficient * chip * chipSeconds));
    return Fir.causal(
        IntStream.range(0, chips)
            .mapToDouble(chip -> by.applyAsDouble(chip + 1) - by.applyAsDouble(chip))
            .toArray());
  }

  /** The molecules in a unit of the samples. */
  private double unit() {
    return released * Math.sqrt(hits.energy());
  }

  public Channel channel() {
    Fir response = hits.withUnitEnergy();
    return new Channel(
        response,
        Math.max(LEAST_VARIANCE, countingVariance) / (unit() * unit()),
        scatter().sum() / response.sum(),
        LedCurve.STRAIGHT,
        this);
  }

  /** What a full chip adds to the variance of each sample from its own on. */
  Fir scatter() {
    return Fir.causal(Arrays.stream(hits.taps()).map(chance -> chance * (1 - chance)).toArray())
        .times(released / (unit() * unit()));
  }

  @Override
  public float[] receive(float[] chips, Span sent, UniformRandomProvider random) {
    float[] samples = binomial ? counts(chips, random) : hits.withUnitEnergy().apply(chips);
    float[] variances = binomial ? new float[chips.length] : scatter().apply(chips);
    double counting = countingVariance / (unit() * unit());
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    for (int n = 0; n < samples.length; n++) {
      samples[n] += (float) (Math.sqrt(counting + variances[n]) * gaussian.sample());
    }
    return samples;
  }

  private float[] counts(float[] chips, UniformRandomProvider random) {
    float[] counts = new float[chips.length];
    for (int n = 0; n < chips.length; n++) {
      long molecules = Math.round(released * chips[n]);
      for (int lag = 0; molecules > 0 && lag <= hits.lastLag() && n + lag < counts.length; lag++) {
        counts[n + lag] += binomial(molecules, hits.at(lag), random);
      }
    }
    return Signals.scaled(counts, 1 / unit(), 0);
  }

  private static int binomial(long trials, double chance, UniformRandomProvider random) {
    int total = 0;
    for (long left = trials; left > 0; ) {
      long part = (long) Math.min((double) left, PART_MEAN / chance);
      double mass = Math.exp(part * Math.log1p(-chance));
      double draw = random.nextDouble();
      for (int count = 0; draw > mass && count < part; count++, total++) {
        draw -= mass;
        mass *= (part - count) * chance / ((count + 1) * (1 - chance));
      }
      left -= part;
    }
    return total;
  }
}
