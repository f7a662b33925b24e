package org.luxrig.lab;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.calibration.Calibration;
import org.luxrig.internal.measure.CalibratedCapture;
import org.luxrig.internal.measure.FileDecoding;
import org.luxrig.internal.measure.HeldWarnings;
import org.luxrig.link.LinkEvent;
import org.luxrig.link.Manifest;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;

/**
 * A file that was recovered from a capture. The calibration comes from that capture's probes.
 *
 * @param receiver the receiver that recovered the file
 * @param repeats how many copies of the frames the capture holds
 * @param events what happened to the link during the frames
 */
public record Decode(
    byte[] file, String receiver, double repeats, Calibration calibration, List<LinkEvent> events) {
  /** A file from a link on which nothing happened. */
  public Decode(byte[] file, String receiver, double repeats, Calibration calibration) {
    this(file, receiver, repeats, calibration, List.of());
  }

  /**
   * Decodes the mean of the repeats, and then each by itself, until every packet has passed.
   *
   * @param receiver one of the scheme's receivers, or null to try them in turn
   * @throws NoSignalException if the file cannot be recovered whole
   */
  public static Decode run(CaptureSpec capture, Scheme scheme, @Nullable String receiver, Job job) {
    return run(capture, scheme, receiver, true, job);
  }

  /** The same, with a choice of whether to follow a link that changes. */
  public static Decode run(
      CaptureSpec capture, Scheme scheme, @Nullable String receiver, boolean tracking, Job job) {
    return HeldWarnings.during(
        job, (own, warnings) -> decode(capture, scheme, receiver, tracking, own));
  }

  private static Decode decode(
      CaptureSpec capture, Scheme scheme, @Nullable String receiver, boolean tracking, Job job) {
    CalibratedCapture recorded = CalibratedCapture.open(capture, 0, job);
    if (recorded.waveform().manifest().kind() == Manifest.Kind.RANDOM_FRAMES) {
      throw new InputException(
          recorded.name()
              + ": carries random frames, not a file; give it to 'luxrig measure' or 'luxrig"
              + " adapt'");
    }
    FileDecoding decoded = FileDecoding.of(recorded, scheme, receiver, tracking, job);
    return new Decode(
        decoded.file(),
        decoded.receiver(),
        decoded.repeats(),
        recorded.calibration(),
        decoded.events());
  }
}
