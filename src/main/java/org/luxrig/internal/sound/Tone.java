package org.luxrig.internal.sound;

import org.luxrig.internal.signal.Vectors;

/** A sine, to play or to measure in a recording. */
record Tone(double frequencyHz, double sampleRateHz) {
  /** A fainter tone may be no more than the rounding of 16-bit samples. */
  static final double FAINTEST = 0.25 / Short.MAX_VALUE;

  private double phase(int sample) {
    return 2 * Math.PI * frequencyHz / sampleRateHz * sample;
  }

  float[] waveform(double amplitude, int length) {
    return Vectors.of(length, n -> amplitude * Math.sin(phase(n)));
  }

  /**
   * The tone's amplitude in a stretch of a recording. The Blackman-Harris window keeps any tone
   * over four bins away 92 dB down.
   */
  double amplitudeIn(float[] recording, int first, int length) {
    double inPhase = 0;
    double quadrature = 0;
    double weights = 0;
    for (int n = 0; n < length; n++) {
      double x = 2 * Math.PI * (n + 0.5) / length;
      double weight =
          0.35875 - 0.48829 * Math.cos(x) + 0.14128 * Math.cos(2 * x) - 0.01168 * Math.cos(3 * x);
      inPhase += weight * recording[first + n] * Math.cos(phase(n));
      quadrature += weight * recording[first + n] * Math.sin(phase(n));
      weights += weight;
    }
    return 2 * Math.hypot(inPhase, quadrature) / weights;
  }
}
