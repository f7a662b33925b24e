package org.luxrig.internal.measure;

import java.util.Objects;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.RecordedPair;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.internal.recordings.ShippedRecordings;
import org.luxrig.lab.Calibrate;

/**
 * Reads the series that a user has named in files of samples, and passes on the readers' warnings.
 */
public final class Recordings {
  private Recordings() {}

  /** Reads a capture of what arrived. */
  static Series capture(Calibrate.Recording rx, Progress progress) {
    return pick(rx, open(rx, progress), "rx", "--series");
  }

  /**
   * Fits a channel to what was sent and what arrived. With {@code taps} 0, the data decide their
   * number.
   */
  public static Calibration calibrate(
      Calibrate.Recording tx, Calibrate.Recording rx, int taps, boolean linear, Progress progress) {
    Calibration calibration = pair(tx, rx, progress).calibrate(taps, !linear);
    calibration.measured().warnings().forEach(progress::warn);
    return calibration;
  }

  static RecordedPair pair(Calibrate.Recording tx, Calibrate.Recording rx, Progress progress) {
    SampleFile txFile = open(tx, progress);
    SampleFile rxFile =
        rx.file().equals(tx.file()) && Objects.equals(rx.rateHz(), tx.rateHz())
            ? txFile
            : open(rx, progress);
    Series sent = pick(tx, txFile, "tx", "--tx-series");
    Series received = pick(rx, rxFile, "rx", "--rx-series");
    if (rx.file().equals(tx.file()) && sent.name().equals(received.name())) {
      throw new InputException(
          tx.file()
              + ": tx and rx are the same series; name the one that was sent and the one that"
              + " arrived");
    }
    return new RecordedPair(name(tx, txFile, sent), sent, name(rx, rxFile, received), received);
  }

  private static SampleFile open(Calibrate.Recording named, Progress progress) {
    SampleFile content =
        ShippedRecordings.open(named.file(), named.reading().withRate(named.rateHz()));
    content.warnings().forEach(progress::warn);
    return content;
  }

  private static Series pick(
      Calibrate.Recording named, SampleFile content, String role, String flag) {
    Series chosen = content.choose(named.series(), role, flag);
    return named.rateHz() == null
        ? chosen
        : new Series(chosen.name(), chosen.values(), named.rateHz());
  }

  private static String name(Calibrate.Recording named, SampleFile content, Series chosen) {
    return named.file() + (content.series().size() > 1 ? " (" + chosen.name() + ")" : "");
  }
}
