package org.luxrig.lab;

import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.RecordedPair;
import org.luxrig.format.ReadOptions;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.internal.recordings.ShippedRecordings;
import org.luxrig.link.Station;
import org.luxrig.scheme.Job;

/** Fits a channel to a rig, to a capture, or to a pair of recordings. */
public final class Calibrate {
  static final int MOST_TAPS = 1024;

  /**
   * A series in a file of samples.
   *
   * @param series its name or number, if the file has several
   * @param rateHz its sample rate, if the file does not state it or states it wrongly
   * @param reading what settles anything that the file leaves open
   */
  public record Recording(
      Path file, @Nullable String series, @Nullable Double rateHz, ReadOptions reading) {
    /** A series in a file that leaves nothing open. */
    public Recording(Path file, @Nullable String series, @Nullable Double rateHz) {
      this(file, series, rateHz, ReadOptions.AUTO);
    }

    private SampleFile open(Progress progress) {
      SampleFile content = ShippedRecordings.open(file, reading.withRate(rateHz));
      content.warnings().forEach(progress::warn);
      return content;
    }

    /** Reads the series, which the user picks with {@code flag}. */
    Series read(String role, String flag, Progress progress) {
      return pick(open(progress), role, flag);
    }

    private Series pick(SampleFile content, String role, String flag) {
      Series chosen = content.choose(series, role, flag);
      return rateHz == null ? chosen : new Series(chosen.name(), chosen.values(), rateHz);
    }

    private String name(SampleFile content, Series chosen) {
      return file + (content.series().size() > 1 ? " (" + chosen.name() + ")" : "");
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
    try (Station station = Station.open(rig.name(), job.progress())) {
      return Site.calibrate(station, rig.curve(), taps, job).calibration();
    }
  }

  /**
   * Fits a channel to the probes in a capture of any waveform that {@link Encode} made.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  public static Calibration capture(CaptureSpec capture, int taps, Job job) {
    checkTaps(taps);
    return Take.open(capture, taps, job).calibration();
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

  /** The same, with no curve if the LED is to be taken for {@code linear}. */
  public static Calibration recordings(
      Recording tx, Recording rx, int taps, boolean linear, Progress progress) {
    checkTaps(taps);
    Calibration calibration = pair(tx, rx, progress).calibrate(taps, !linear);
    calibration.measured().warnings().forEach(progress::warn);
    return calibration;
  }

  static RecordedPair pair(Recording tx, Recording rx, Progress progress) {
    SampleFile txFile = tx.open(progress);
    SampleFile rxFile =
        rx.file().equals(tx.file()) && Objects.equals(rx.rateHz(), tx.rateHz())
            ? txFile
            : rx.open(progress);
    Series sent = tx.pick(txFile, "tx", "--tx-series");
    Series received = rx.pick(rxFile, "rx", "--rx-series");
    if (rx.file().equals(tx.file()) && sent.name().equals(received.name())) {
      throw new InputException(
          tx.file()
              + ": tx and rx are the same series; name the one that was sent and the one that"
              + " arrived");
    }
    return new RecordedPair(tx.name(txFile, sent), sent, rx.name(rxFile, received), received);
  }

  private static void checkTaps(int taps) {
    if (taps < 0 || taps > MOST_TAPS) {
      throw new InputException(
          "--taps is " + taps + "; give a number from 1 to " + MOST_TAPS + ", or leave it out");
    }
  }
}
