package org.luxrig.lab;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A capture of a waveform that {@link Encode} made, as a user names it.
 *
 * @param linear whether to assume that the LED is linear
 * @param sent the file that the waveform carries, for counting errors where it cannot be decoded
 */
public record CaptureSpec(
    Calibrate.Recording recording, double symbolRateHz, boolean linear, @Nullable Path sent) {
  public static CaptureSpec of(Path file, double symbolRateHz) {
    return new CaptureSpec(new Calibrate.Recording(file, null, null), symbolRateHz, false, null);
  }
}
