package org.luxrig.internal.virtual;

import java.util.function.DoubleSupplier;
import org.apache.commons.math3.analysis.function.Sinc;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;

/**
 * An interfering tone whose frequency wanders about its mean, as that of a switching power supply
 * does.
 *
 * @param deviation its root mean square
 * @param wanderHz the standard deviation of the frequency
 * @param wanderSeconds the correlation time of the frequency
 */
record Tone(double deviation, double frequencyHz, double wanderHz, double wanderSeconds)
    implements NoiseSource {
  static final String TABLE = "noise.tone.";
  static final String FREQUENCY = TABLE + "frequency";
  static final String WANDER = TABLE + "wander";
  static final String WANDER_TIME = TABLE + "wander-time";

  /** The frequency is held for this many samples, which saves a sine for each. */
  private static final int HELD_SAMPLES = 32;

  static Tone read(Settings settings, double deviation, double sampleRateHz) {
    double frequencyHz = settings.quantity(FREQUENCY, "Hz", Double.NaN, 1e-3, 1e12);
    if (frequencyHz >= sampleRateHz / 2) {
      throw settings.error(
          FREQUENCY,
          "is not below half the sample rate, %s; lower it, or raise samples-per-chip"
              .formatted(Quantities.show(sampleRateHz / 2, "Hz")));
    }
    return new Tone(
        deviation,
        frequencyHz,
        settings.quantity(WANDER, "Hz", 0, 0, frequencyHz / 4),
        settings.quantity(
            WANDER_TIME, "s", 1000 / frequencyHz, 4 * HELD_SAMPLES / sampleRateHz, 1e6));
  }

  @Override
  public NoiseSource averagedOver(double periodSeconds, double statedSeconds) {
    Sinc sinc = new Sinc(true);
    double gain = sinc.value(frequencyHz * periodSeconds) / sinc.value(frequencyHz * statedSeconds);
    return new Tone(deviation * Math.abs(gain), frequencyHz, wanderHz, wanderSeconds);
  }

  @Override
  public DoubleSupplier begin(double samplePeriodSeconds, UniformRandomProvider random) {
    DoubleSupplier offsetHz =
        new LowFrequencyNoise(wanderHz, 1 / (2 * Math.PI * wanderSeconds))
            .begin(HELD_SAMPLES * samplePeriodSeconds, random);
    double phase = 2 * Math.PI * random.nextDouble();
    return new DoubleSupplier() {
      private double real = Math.sqrt(2) * deviation * Math.cos(phase);
      private double imaginary = Math.sqrt(2) * deviation * Math.sin(phase);
      private double cosine;
      private double sine;
      private int samplesLeft;

      @Override
      public double getAsDouble() {
        if (samplesLeft-- == 0) {
          samplesLeft = HELD_SAMPLES - 1;
          double turn = 2 * Math.PI * (frequencyHz + offsetHz.getAsDouble()) * samplePeriodSeconds;
          cosine = Math.cos(turn);
          sine = Math.sin(turn);
        }
        double turned = real * cosine - imaginary * sine;
        imaginary = real * sine + imaginary * cosine;
        real = turned;
        return real;
      }
    };
  }
}
