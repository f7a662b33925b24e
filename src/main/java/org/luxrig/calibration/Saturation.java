package org.luxrig.calibration;

import java.util.Optional;
import org.luxrig.format.Quantities;
import org.luxrig.signal.Signals;

/** Warns when a receiver runs into the end of its range. */
public final class Saturation {
  private static final double TOLERATED = 0.001;

  private Saturation() {}

  /** The warning, if any, when {@code part} of the samples lay at the ends of the range. */
  public static Optional<String> of(double part) {
    return part <= TOLERATED
        ? Optional.empty()
        : Optional.of(
            "saturation: %s%% of the samples are clipped at the end of the receiver's range; lower the amplitude or the receiver's gain, or shade it"
                .formatted(Quantities.digits(100 * part, 2)));
  }

  /** Detects clipping without knowing the range: clipped samples pile up at the extreme values. */
  static Optional<String> inRecording(float[] samples) {
    int clipped = pileUp(samples) + pileUp(Signals.scaled(samples, -1, 0));
    return of((double) clipped / samples.length);
  }

  private static int pileUp(float[] samples) {
    float top = Signals.max(samples);
    float next = Float.NEGATIVE_INFINITY;
    for (float sample : samples) {
      next = sample < top ? Math.max(next, sample) : next;
    }
    int atTop = 0;
    int atNext = 0;
    for (float sample : samples) {
      atTop += sample == top ? 1 : 0;
      atNext += sample == next ? 1 : 0;
    }
    return atTop > 5 + 2 * atNext ? atTop : 0;
  }
}
