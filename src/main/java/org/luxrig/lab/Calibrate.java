package org.luxrig.lab;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.RecordedPair;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.link.Station;
import org.luxrig.scheme.Job;

/** Fits a channel to a rig, or to a pair of recordings. */
public final class Calibrate {
  private static final int MOST_TAPS = 1024;

  /**
   * A series in a file of samples.
   *
   * @param series its name or number, if the file has several
   * @param rateHz its sample rate, if the file does not state it or states it wrongly
   */
  public record Recording(Path file, @Nullable String series, @Nullable Double rateHz) {
    private Series read(SampleFile content, String role) {
      Series chosen = content.choose(series, role);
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
    checkTaps(taps);
    try (Station station = Station.open(rig, job.progress())) {
      return Site.calibrate(station, taps, job).calibration();
    }
  }

  /**
   * Fits {@code rx = offset + taps * tx + noise}. If only one rate is known, both are taken to have
   * it.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  public static Calibration recordings(Recording tx, Recording rx, int taps, Progress progress) {
    checkTaps(taps);
    SampleFile txFile = SampleFile.read(tx.file());
    SampleFile rxFile = rx.file().equals(tx.file()) ? txFile : SampleFile.read(rx.file());
    Series sent = tx.read(txFile, "tx");
    Series received = rx.read(rxFile, "rx");
    if (rx.file().equals(tx.file()) && sent.name().equals(received.name())) {
      throw new InputException(
          tx.file()
              + ": tx and rx are the same series; name the one that was sent and the one that"
              + " arrived");
    }
    Calibration calibration =
        new RecordedPair(tx.name(txFile, sent), sent, rx.name(rxFile, received), received)
            .calibrate(taps);
    calibration.measured().warnings().forEach(progress::warn);
    return calibration;
  }

  private static void checkTaps(int taps) {
    if (taps < 0 || taps > MOST_TAPS) {
      throw new InputException(
          "--taps is " + taps + "; give a number from 1 to " + MOST_TAPS + ", or leave it out");
    }
  }
}
