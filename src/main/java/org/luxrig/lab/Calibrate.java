package org.luxrig.lab;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.format.ReadOptions;
import org.luxrig.internal.measure.CalibratedCapture;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.Recordings;
import org.luxrig.scheme.Job;

/** Fits a channel to a rig, to a capture, or to a pair of recordings. */
public final class Calibrate {

  /**
   * A series in a file of samples.
   *
   * @param series its name or number, if the file has several
   * @param rateHz its sample rate, if the file does not state it or states it wrongly
   * @param reading how to read the file, where that cannot be detected
   */
  public record Recording(
      Path file, @Nullable String series, @Nullable Double rateHz, ReadOptions reading) {
    /** A series in a file whose layout is detected. */
    public Recording(Path file, @Nullable String series, @Nullable Double rateHz) {
      this(file, series, rateHz, ReadOptions.AUTO);
    }
  }

  private Calibrate() {}

  /**
   * Plays probes over a rig.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  public static Calibration rig(String rig, int taps, Job job) {
    return rig(RigSpec.of(rig), taps, job);
  }

  /** The same, with a choice of what to do about the LED's curve. */
  public static Calibration rig(RigSpec rig, int taps, Job job) {
    checkTaps(taps);
    return CalibratedRig.calibrateOnce(rig, taps, job);
  }

  /**
   * Fits a channel to the probes in a capture of any waveform that {@link Encode} made.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  public static Calibration capture(CaptureSpec capture, int taps, Job job) {
    checkTaps(taps);
    return CalibratedCapture.open(capture, taps, job).calibration();
  }

  /**
   * Fits {@code rx = offset + taps * curve(tx) + noise}. If only one rate is known, both are taken
   * to have it.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  public static Calibration recordings(Recording tx, Recording rx, int taps, Progress progress) {
    return recordings(tx, rx, taps, false, progress);
  }

  /** The same, but no curve is fitted if {@code linear} is set. */
  public static Calibration recordings(
      Recording tx, Recording rx, int taps, boolean linear, Progress progress) {
    checkTaps(taps);
    return Recordings.calibrate(tx, rx, taps, linear, progress);
  }

  private static void checkTaps(int taps) {
    if (taps < 0 || taps > CalibratedRig.MOST_TAPS) {
      throw new InputException(
          "--taps is %s; give a number from 1 to %s, or leave it out"
              .formatted(taps, CalibratedRig.MOST_TAPS));
    }
  }
}
