package org.luxrig.internal.sound;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.format.Quantities;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Signals;

/**
 * Detects that the signal passes through a lower sample rate, by three tones for each usual rate.
 *
 * <p>A resampler with a short filter mirrors a tone about half of that rate, which no LED or
 * amplifier does. One with a long filter cuts off there more steeply than any of them.
 */
final class ResamplingProbe {
  private static final List<Integer> USUAL_RATES_HZ =
      List.of(8000, 16_000, 22_050, 32_000, 44_100, 48_000, 96_000);

  /** The tones as parts of a rate: in its pass band, just below half of it, and beyond. */
  private static final List<Double> TONES = List.of(0.36, 0.47, 0.54);

  private static final double TONE_SECONDS = 0.02;

  /** Above this, the steep filters of the card's own converters set in. */
  private static final double AUDIO_BAND_HZ = 19_000;

  /** A fall of 30 dB from the first tone to the last would take a low-pass of the ninth order. */
  private static final double STEEP = 30;

  private static final double NOTABLE_IMAGE = 0.01;
  private static final double STRONG_IMAGE = 0.25;

  /** Noise exceeds its median amplitude so many times with a probability of 2 to the -36. */
  private static final double OVER_NOISE = 6;

  private final SoundSettings settings;
  private final List<Integer> ratesHz;
  private final int slot;

  ResamplingProbe(SoundSettings settings) {
    this.settings = settings;
    ratesHz =
        USUAL_RATES_HZ.stream()
            .filter(rate -> TONES.get(2) * rate < settings.sampleRateHz() / 2)
            .toList();
    slot = settings.samples(TONE_SECONDS);
  }

  /**
   * The tones, and then three slots of silence, so that noise fills most slots at any frequency.
   */
  float[] waveform() {
    Stream<float[]> tones =
        ratesHz.stream()
            .flatMap(
                rate ->
                    TONES.stream()
                        .map(part -> tone(part * rate).waveform(settings.amplitude() / 2, slot)));
    return Vectors.join(
        Stream.concat(tones, Stream.of(new float[3 * slot])).toList(), part -> part);
  }

  private Tone tone(double frequencyHz) {
    return new Tone(frequencyHz, settings.sampleRateHz());
  }

  /**
   * The rate that shows most clearly in a recording of the waveform. A rate also mirrors about its
   * multiples, so of those that are beyond doubt the lowest is taken.
   */
  Optional<Integer> rateIn(float[] recording) {
    // The harmonics of a clipped tone alias to anywhere.
    boolean clipped = Signals.max(recording) >= 1 || Signals.min(recording) <= -1;
    Optional<Integer> found = Optional.empty();
    double clearest = NOTABLE_IMAGE;
    for (int i = 0; i < ratesHz.size(); i++) {
      double evidence =
          isCutOff(recording, i)
              ? STRONG_IMAGE
              : clipped ? 0 : Math.min(STRONG_IMAGE, image(recording, i));
      if (evidence > clearest) {
        clearest = evidence;
        found = Optional.of(ratesHz.get(i));
      }
    }
    return found;
  }

  /** The mirror image of a rate's middle tone as a part of that tone, or 0 if it is noise. */
  private double image(float[] recording, int index) {
    double toneHz = TONES.get(1) * ratesHz.get(index);
    double imageHz = ratesHz.get(index) - toneHz;
    double image = amplitude(recording, imageHz, 3 * index + 1);
    return image > OVER_NOISE * noise(recording, imageHz)
        ? image / amplitude(recording, toneHz, 3 * index + 1)
        : 0;
  }

  private boolean isCutOff(float[] recording, int index) {
    double passedHz = TONES.get(0) * ratesHz.get(index);
    double stoppedHz = TONES.get(2) * ratesHz.get(index);
    double stopped =
        amplitude(recording, stoppedHz, 3 * index + 2) + OVER_NOISE * noise(recording, stoppedHz);
    return stoppedHz < AUDIO_BAND_HZ && amplitude(recording, passedHz, 3 * index) > STEEP * stopped;
  }

  private double amplitude(float[] recording, double frequencyHz, int inSlot) {
    int guard = slot / 10;
    return tone(frequencyHz).amplitudeIn(recording, inSlot * slot + guard, slot - 2 * guard);
  }

  /** The median over the slots, which takes a steady interfering tone for noise too. */
  private double noise(float[] recording, double frequencyHz) {
    double[] amplitudes =
        IntStream.range(0, recording.length / slot)
            .mapToDouble(i -> amplitude(recording, frequencyHz, i))
            .toArray();
    return Math.max(Tone.FAINTEST, StatUtils.percentile(amplitudes, 50));
  }

  String warning(int rateHz) {
    return ("%s: the sound system is resampling between %s and %s, which distorts the signal. Set"
            + " sample-rate = %d in a rig file, or set the device to %s in the system's sound"
            + " settings")
        .formatted(
            settings.source(),
            rate(settings.sampleRateHz()),
            rate(rateHz),
            rateHz,
            rate(settings.sampleRateHz()));
  }

  private static String rate(double hertz) {
    return Quantities.show(hertz, "Hz");
  }
}
