package org.luxrig.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.luxrig.signal.Span;

class PwmRippleTest {
  private static final int CHIPS = 40_000;

  /**
   * Calibrates on 16 levels through a flat link, in noise of 0.01. Ripple is that of pulses behind
   * a slow pole, a triangle wave, which is sampled at a random phase.
   */
  private static Calibration calibrate(double rippleSlope, double shotDeviation) {
    Random random = new Random(1);
    float[] tx = new float[CHIPS];
    float[] rx = new float[CHIPS];
    for (int n = 0; n < CHIPS; n++) {
      double duty = random.nextInt(16) / 15.0;
      double phase = random.nextDouble();
      double ripple = Math.min(phase, duty) - duty * phase - duty * (1 - duty) / 2;
      double shot = shotDeviation * Math.sqrt(duty) * random.nextGaussian();
      tx[n] = (float) duty;
      rx[n] = (float) (duty + rippleSlope * ripple + shot + 0.01 * random.nextGaussian());
    }
    AlignedPair pair = new AlignedPair(tx, rx, List.of(new Span(0, CHIPS)), 4, 8);
    return new ChannelFit(pair, 0)
        .toCalibration("test", null, 0.5, new Fit.Acquired(0, 0, 0), List.of());
  }

  @Test
  void warnsOfNoiseThatFollowsTheDuty() {
    assertThat(calibrate(0.2, 0).measured().warnings())
        .singleElement()
        .asString()
        .contains("follows the duty", "PWM ripple");
  }

  @Test
  void shotNoiseIsMeasuredAndIsNotTakenForRipple() {
    Fit fit = calibrate(0, 0.02).measured();

    assertThat(fit.warnings()).isEmpty();
    // Full light is √2 at a mean square of 1, and has five times the dark variance.
    assertThat(fit.noise().zeta().value())
        .isCloseTo(Math.sqrt(4 / Math.sqrt(2)), withinPercentage(5));
  }

  @Test
  void aChanceRiseOfTheNoiseIsNoShotNoise() {
    assertThat(calibrate(0, 0).measured().noise().zeta().value()).isZero();
  }
}
