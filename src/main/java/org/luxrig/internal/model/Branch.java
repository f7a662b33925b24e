package org.luxrig.internal.model;

import java.util.List;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;

/**
 * One Wiener-Hammerstein branch: a filter, a curve, and another filter. One branch is about what an
 * amplifier that compresses between two poles adds to a link. A few in parallel approximate any
 * smooth non-linearity with a short memory.
 *
 * @param bias added to the first filter's output, to centre it on the curve
 * @param outputs the second filter, for each sample of a chip
 */
public record Branch(Fir input, double bias, Spline curve, List<Fir> outputs) {
  /** What the curve is applied to. */
  public float[] argument(float[] light) {
    return Signals.scaled(input.apply(light), 1, bias);
  }

  public Branch withOutputs(List<Fir> others) {
    return new Branch(input, bias, curve, others);
  }
}
