package org.luxrig.internal.sound;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.luxrig.Progress;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Signals;

/** Warns, once for each opening of a card, of what the sound system does to the signal. */
final class LineCheck {
  private final SoundSettings settings;
  private final Progress progress;
  private final GainProbe gain;
  private final ResamplingProbe resampling;
  private boolean resampled;
  private boolean triedTones;
  private boolean heardTones;

  LineCheck(SoundSettings settings, Progress progress) {
    this.settings = settings;
    this.progress = progress;
    gain = new GainProbe(settings);
    resampling = new ResamplingProbe(settings);
  }

  void askSystem(SoundCard card) {
    warnOfRate(
        card.hardwareRatesHz().stream().filter(rate -> rate != settings.samples(1)).findFirst());
  }

  /** Plays the test tones. If they do not arrive, they are played again once a burst has. */
  void playTones(MarkedLoop loop) {
    if (heardTones || (triedTones && !loop.heard())) {
      return;
    }
    float[] steps = gain.waveform();
    float[] recording =
        loop.play(Vectors.join(List.of(steps, resampling.waveform()), part -> part), () -> {});
    if (loop.heard()) {
      warnOfRate(resampling.rateIn(Arrays.copyOfRange(recording, steps.length, recording.length)));
      // A hand in the beam changes the tone too, but not twice.
      gain.warning(recording)
          .flatMap(first -> gain.warning(loop.play(steps, () -> {})))
          .ifPresent(progress::warn);
      heardTones = true;
    } else if (!triedTones) {
      progress.warn(settings.source() + ": " + unheard(recording));
    }
    triedTones = true;
  }

  private void warnOfRate(Optional<Integer> rateHz) {
    if (rateHz.isPresent() && !resampled) {
      resampled = true;
      progress.warn(resampling.warning(rateHz.get()));
    }
  }

  private static String unheard(float[] recording) {
    return Signals.max(recording) == Signals.min(recording)
        ? "the sound input is perfectly silent. Unmute it, allow this program to use the"
            + " microphone, and check input.device and input.channel"
        : "what the sound output plays does not reach the input. The LED glows from its own supply"
            + " even without a signal, so unmute the output, raise both volumes, and check the"
            + " plugs, the devices and the channels. For a wireless device, raise latency";
  }
}
