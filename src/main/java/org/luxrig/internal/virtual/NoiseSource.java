package org.luxrig.internal.virtual;

import java.util.function.DoubleSupplier;
import org.apache.commons.rng.UniformRandomProvider;

/** One source of {@link Interference}. */
interface NoiseSource {
  /** Gives one burst's noise sample by sample, as if it had been running before. */
  DoubleSupplier begin(double samplePeriodSeconds, UniformRandomProvider random);

  /**
   * The same physical noise for a converter that averages over another period.
   *
   * @param statedSeconds the sample period for which this source's deviation is stated
   */
  NoiseSource averagedOver(double periodSeconds, double statedSeconds);
}
