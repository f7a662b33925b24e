package org.luxrig.internal.virtual;

/**
 * The analogue chain from the LED's drive to the amplifier's output during one burst, with its
 * thermal and shot noise. It starts settled at the idle level. {@link LightPath} adds the clocks,
 * the AC coupling and the gain.
 */
interface SignalChain {
  /** The mean output at the idle level under steady ambient light, in units of light. */
  double idleOutput(double ambient);

  /** Plays the next chip's drive level, from 0 to 1. */
  void play(double level);

  /**
   * The output over the next sample period, in units of light.
   *
   * @param chipFraction how far into the chip played last that period ends, from 0 to 1. Until the
   *     first is played, every chip has the idle level
   */
  double sample(double chipFraction, double ambient);
}
