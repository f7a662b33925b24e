package org.luxrig.rig.virtual;

import java.util.function.DoubleSupplier;
import org.apache.commons.rng.UniformRandomProvider;

/** One source of {@link Interference}. */
interface NoiseSource {
  /** Gives one burst's noise sample by sample, as if it had been running before. */
  DoubleSupplier begin(double samplePeriodSeconds, UniformRandomProvider random);
}
