package org.luxrig.internal.model;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;

/** Generates an endless stream of a {@link NoiseModel}'s noise. */
public final class NoiseSource {
  private final NoiseModel model;
  private final UniformRandomProvider random;
  private final NormalizedGaussianSampler gaussian;
  private final double[] stateDeviations;

  /** The inverse of the whitening filter, as far as one block reaches. */
  private final FftFilter colouring;

  /** The last samples of noise, the oldest first. */
  private final float[] past;

  /** Innovations of about unit variance, for the time of one slow state. */
  private final float[] innovations = new float[NoiseModel.SLOW_SAMPLES];

  private int used = innovations.length;
  private int state;
  private int slowState;

  public NoiseSource(NoiseModel model, UniformRandomProvider random) {
    this.model = model;
    this.random = random;
    gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    stateDeviations = Arrays.stream(model.states().variances()).map(Math::sqrt).toArray();
    past = new float[model.order()];
    double[] inverse = new double[model.order() == 0 ? 1 : FftFilter.BLOCK];
    inverse[0] = 1;
    for (int n = 1; n < inverse.length; n++) {
      double sum = 0;
      for (int lag = 1; lag <= Math.min(n, model.order()); lag++) {
        sum -= model.whitening()[lag] * inverse[n - lag];
      }
      // Denormal numbers would slow the transforms down.
      inverse[n] = Math.abs(sum) < 1e-20 ? 0 : sum;
    }
    colouring = new FftFilter(Fir.causal(inverse));
    // Tones and slow noise take a while to build up.
    float[] settling = new float[model.order() == 0 ? 0 : 2 * FftFilter.BLOCK];
    Arrays.fill(settling, (float) model.levels()[model.levels().length / 2]);
    next(settling);
  }

  /** The next samples of noise, on a signal that has these values without it. */
  public float[] next(float[] signal) {
    float[] noise = new float[signal.length];
    boolean even = !model.followsTheSignal();
    double deviation = Math.sqrt(model.variances()[0]);
    for (int n = 0; n < noise.length; n++) {
      if (used == innovations.length) {
        drawInnovations();
      }
      noise[n] =
          (float) (even ? deviation : Math.sqrt(model.variance(signal[n]))) * innovations[used++];
    }
    float[] block = new float[2 * FftFilter.BLOCK];
    for (int from = 0; past.length > 0 && from < noise.length; from += FftFilter.BLOCK) {
      colour(noise, from, Math.min(FftFilter.BLOCK, noise.length - from), block);
    }
    return noise;
  }

  private void drawInnovations() {
    used = 0;
    for (int n = 0; n < innovations.length; n++) {
      state = stateDeviations.length == 1 ? 0 : model.states().next(state, random.nextDouble());
      innovations[n] = (float) (stateDeviations[state] * gaussian.sample());
    }
    if (!model.slowStates().isGaussian()) {
      slowState = model.slowStates().next(slowState, random.nextDouble());
      double gain = Math.sqrt(model.slowStates().variances()[slowState]);
      float shift = (float) ((gain - 1) * Signals.mean(innovations));
      for (int n = 0; n < innovations.length; n++) {
        innovations[n] += shift;
      }
    }
  }

  /** What the past adds to a block enters as more innovations, so the recursion stays exact. */
  private void colour(float[] noise, int from, int count, float[] block) {
    int order = past.length;
    double[] whitening = model.whitening();
    System.arraycopy(noise, from, block, 0, count);
    Arrays.fill(block, count, block.length, 0);
    for (int n = 0; n < Math.min(order, count); n++) {
      double sum = 0;
      for (int lag = n + 1; lag <= order; lag++) {
        sum += whitening[lag] * past[order + n - lag];
      }
      block[n] -= (float) sum;
    }
    colouring.convolve(block);
    System.arraycopy(block, 0, noise, from, count);
    int fresh = Math.min(order, count);
    System.arraycopy(past, fresh, past, 0, order - fresh);
    System.arraycopy(block, count - fresh, past, order - fresh, fresh);
  }
}
