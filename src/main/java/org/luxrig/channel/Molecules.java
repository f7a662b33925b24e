package org.luxrig.channel;

import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.signal.Span;

/** How chips arrive on a molecular channel, in place of light and its Gaussian noise. */
public sealed interface Molecules permits Diffusion, Brownian {
  /**
   * The samples for a stream of chips.
   *
   * @param sent where in the stream the frames lie
   */
  float[] receive(float[] chips, Span sent, UniformRandomProvider random);
}
