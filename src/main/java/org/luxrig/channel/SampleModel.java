package org.luxrig.channel;

import org.apache.commons.rng.UniformRandomProvider;

/**
 * What a calibration has learned of a link beyond taps, a curve and white noise: its non-linear
 * memory, and the spectrum and the tails of its noise. Do not implement this: receivers use only
 * the models that luxrig's calibration makes.
 *
 * <p>Drive levels run from 0 to 1, and hold their end values beyond the array. Samples are on the
 * scale of the {@link Channel}'s response.
 */
public interface SampleModel {
  /** How many samples each chip gives. */
  int samplesPerChip();

  /** The samples that some drive levels give, without noise. */
  float[] expect(float[] drive);

  /** The samples that some drive levels give, with noise. */
  float[] transmit(float[] drive, UniformRandomProvider random);

  /** The same link with its noise variance multiplied. */
  SampleModel noisier(double factor);

  /** The same link with every sample that many chips later. */
  SampleModel delayed(int chips);
}
