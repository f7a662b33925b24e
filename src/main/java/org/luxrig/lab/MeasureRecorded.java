package org.luxrig.lab;

import org.luxrig.internal.measure.RecordingMeasurement;
import org.luxrig.report.Report;
import org.luxrig.scheme.Job;

/** Counts errors in a recording, and adds the rate that its calibration predicts. */
public final class MeasureRecorded {
  private MeasureRecorded() {}

  /** Counts every frame in a capture of one of luxrig's waveforms, repeats too. */
  public static Report capture(Setup asked, CaptureSpec capture, Job job) {
    return RecordingMeasurement.capture(asked.schemeSetup(), capture, job);
  }

  /**
   * Counts errors in any recorded pair whose tx is the scheme's frames, back to back and one value
   * a chip. The channel is fitted to the first half, and only the second is counted.
   */
  public static Report pair(
      Setup asked, Calibrate.Recording tx, Calibrate.Recording rx, boolean linear, Job job) {
    return RecordingMeasurement.pair(asked.schemeSetup(), tx, rx, linear, job);
  }
}
