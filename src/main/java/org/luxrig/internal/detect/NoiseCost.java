package org.luxrig.internal.detect;

import java.util.Arrays;
import org.luxrig.internal.model.NoiseStates;

/**
 * The negative log-likelihood of one innovation, up to a constant. With heavy tails it is that of
 * the likeliest noise state, so an impulse costs every hypothesis about the same.
 */
final class NoiseCost {
  private final float quiet;
  private final float middle;
  private final float middleFloor;
  private final float loud;
  private final float loudFloor;

  NoiseCost(NoiseStates states) {
    double[] variances = states.variances();
    double[] shares = states.shares();
    double[] floors = new double[variances.length];
    Arrays.setAll(floors, i -> Math.log(variances[i]) / 2 - Math.log(shares[i] + 1e-12));
    int last = variances.length - 1;
    quiet = (float) (0.5 / variances[0]);
    middle = (float) (0.5 / variances[last / 2]);
    middleFloor = (float) (floors[last / 2] - floors[0]);
    loud = (float) (0.5 / variances[last]);
    loudFloor = (float) (floors[last] - floors[0]);
  }

  /** For the innovation's square over its usual variance. */
  float of(float square) {
    float cost = quiet * square;
    return loud == quiet
        ? cost
        : Math.min(cost, Math.min(middle * square + middleFloor, loud * square + loudFloor));
  }
}
