package org.luxrig.scheme.ofdm;

import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * What lies between O-OFDMNet's two networks in training. It passes a gradient back to the chips.
 */
interface DifferentiableLink {
  /**
   * A batch of symbols that has been sent.
   *
   * @param windows what the receiver sees of each
   * @param pullBack takes a gradient at those back to the chips
   */
  record Sent(float[][] windows, Function<float[][], float[]> pullBack) {}

  /** Sends whole symbols, with their prefixes, through fresh noise. */
  Sent send(float[] chips, UniformRandomProvider random);
}
