package org.luxrig;

/**
 * The noiseless part of one of the {@link FrontEnds}: differential equations in units of a chip,
 * integrated by Heun's method and sampled at instants.
 */
final class FrontEndSignal {
  private static final int STEPS_PER_CHIP = 32;
  private static final int STEPS_PER_SAMPLE = STEPS_PER_CHIP / FrontEnds.SAMPLES_PER_CHIP;
  private static final double STEP = 1.0 / STEPS_PER_CHIP;
  private static final int SETTLING_CHIPS = 200;

  /** The pole of a linear LED, in radians a chip. */
  private static final double LED_POLE = 2 * Math.PI * 0.2;

  /** The rate equation is dn/dt = drive - A n - B n² - C n³, and its light is B n². */
  private static final double A = 0.3;

  private static final double B = 0.8;
  private static final double C = 0.2;

  /** The amplifier gives tanh(OVERDRIVE x) / tanh(OVERDRIVE). */
  private static final double OVERDRIVE = 5;

  private static final double OUTPUT_POLE = 2 * Math.PI * 0.4;
  private static final double FULL_OUTPUT = tanh(OVERDRIVE);

  private final boolean rateEquation;
  private final boolean compressing;
  private final double idleLevel;
  private final double fullLight;

  /** The carrier density under the rate equation, or else the light. */
  private double led;

  private double amplified;
  private double output;

  FrontEndSignal(boolean rateEquation, boolean compressing, double idleLevel) {
    this.rateEquation = rateEquation;
    this.compressing = compressing;
    this.idleLevel = idleLevel;
    for (int step = 0; step < SETTLING_CHIPS * STEPS_PER_CHIP; step++) {
      stepLed(1);
    }
    fullLight = light();
    for (int step = 0; step < SETTLING_CHIPS * STEPS_PER_CHIP; step++) {
      step(idleLevel);
    }
  }

  /** Copies another's state. */
  FrontEndSignal(FrontEndSignal other) {
    rateEquation = other.rateEquation;
    compressing = other.compressing;
    idleLevel = other.idleLevel;
    fullLight = other.fullLight;
    led = other.led;
    amplified = other.amplified;
    output = other.output;
  }

  /** Plays the idle level for the delay and then the levels. Steady full drive gives 1. */
  double[] play(double[] levels, double delayChips) {
    long delaySteps = Math.round(delayChips * STEPS_PER_CHIP);
    long steps = delaySteps + (long) levels.length * STEPS_PER_CHIP;
    double[] samples = new double[(int) (steps / STEPS_PER_SAMPLE)];
    long at = -delaySteps;
    for (int n = 0; n < samples.length; n++) {
      for (int i = 0; i < STEPS_PER_SAMPLE; i++, at++) {
        step(at < 0 ? idleLevel : levels[(int) (at / STEPS_PER_CHIP)]);
      }
      samples[n] = output;
    }
    return samples;
  }

  private void step(double drive) {
    stepLed(drive);
    if (!compressing) {
      output = light() / fullLight;
      return;
    }
    double slope = OUTPUT_POLE * (amplified - output);
    amplified = tanh(OVERDRIVE * light() / fullLight) / FULL_OUTPUT;
    output += STEP / 2 * (slope + OUTPUT_POLE * (amplified - output - STEP * slope));
  }

  private void stepLed(double drive) {
    double slope = ledSlope(led, drive);
    led += STEP / 2 * (slope + ledSlope(led + STEP * slope, drive));
  }

  private double ledSlope(double n, double drive) {
    return rateEquation ? drive - A * n - B * n * n - C * n * n * n : LED_POLE * (drive - n);
  }

  private double light() {
    return rateEquation ? B * led * led : led;
  }

  /** Several times quicker than {@link Math#tanh}. */
  private static double tanh(double x) {
    return 1 - 2 / (Math.exp(2 * x) + 1);
  }
}
