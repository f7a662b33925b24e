package org.luxrig.internal.sound;

import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.luxrig.format.Quantities;
import org.luxrig.internal.signal.Vectors;

/**
 * Detects automatic gain control with a tone that is first loud and then quiet. An LED's curve or
 * clipping changes the gain with the level, but only a control changes it while the level is
 * steady.
 */
final class GainProbe {
  /** Between the harmonics of 50 Hz and of 60 Hz. */
  private static final double FREQUENCY_HZ = 1110;

  private static final double STEP_SECONDS = 0.4;
  private static final double SETTLING_SECONDS = 0.005;
  private static final double WINDOW_SECONDS = 0.05;
  private static final double QUIET = 0.2;

  /** An LED that warms up changes by much less. */
  private static final double NOTABLE_DB = 1;

  private static final double STANDARD_ERRORS = 5;

  private final SoundSettings settings;
  private final Tone tone;
  private final int step;
  private final int window;

  GainProbe(SoundSettings settings) {
    this.settings = settings;
    tone = new Tone(FREQUENCY_HZ, settings.sampleRateHz());
    step = settings.samples(STEP_SECONDS);
    window = settings.samples(WINDOW_SECONDS);
  }

  float[] waveform() {
    return Vectors.join(
        List.of(1.0, QUIET), level -> tone.waveform(level * settings.amplitude() / 2, step));
  }

  /** The warning, if any, for a recording of the waveform. */
  Optional<String> warning(float[] recording) {
    double changeDb = Math.max(changeDb(recording, 0), changeDb(recording, step));
    return changeDb < NOTABLE_DB
        ? Optional.empty()
        : Optional.of(
            ("%s: automatic gain control seems to be on: a steady tone changed by %s dB. Turn off"
                    + " automatic gain, noise suppression and other enhancements of the input, and"
                    + " keep the rig still")
                .formatted(settings.source(), Quantities.digits(changeDb, 2)));
  }

  /** How far the tone's ends differ in one step, or 0 if noise explains it. */
  private double changeDb(float[] recording, int first) {
    int settling = settings.samples(SETTLING_SECONDS);
    int early = first + settling;
    int late = first + step - settling - window;
    double before = tone.amplitudeIn(recording, early, window);
    double after = tone.amplitudeIn(recording, late, window);
    double noise = Math.hypot(noise(recording, early), noise(recording, late)) / Math.sqrt(2);
    return Math.abs(after - before) > STANDARD_ERRORS * noise
        ? Math.abs(20 * Math.log10((after + noise) / (before + noise)))
        : 0;
  }

  /** The root mean square amplitude at the frequencies around the tone's. */
  private double noise(float[] recording, int first) {
    double power =
        DoubleStream.of(-360, -300, -240, -180, -120, 120, 180, 240, 300, 360)
            .map(
                offset ->
                    new Tone(FREQUENCY_HZ + offset, settings.sampleRateHz())
                        .amplitudeIn(recording, first, window))
            .map(amplitude -> amplitude * amplitude)
            .average()
            .orElseThrow();
    return Math.max(Math.sqrt(power), Tone.FAINTEST);
  }
}
