package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.lab.Calibrate;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.CurveUse;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that name a recorded capture. */
final class CaptureOptions {

  @Option(
      names = {"--in", "--capture", "--rx"},
      order = 2,
      paramLabel = "CAPTURE",
      description = "A recording of what arrived: a file, or the shipped simulated-ssmf.")
  private @Nullable Path file;

  @Option(
      names = {"--series", "--rx-series"},
      order = 3,
      paramLabel = "NAME",
      description = "Its variable or column, by name or by number.")
  private @Nullable String series;

  @Option(
      names = {"--rate", "--rx-rate"},
      order = 4,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Its sample rate (default: the one that the file states).")
  private @Nullable Double rateHz;

  @Mixin private FileOptions reading;

  boolean given() {
    return file != null;
  }

  Calibrate.Recording recording() {
    if (file == null) {
      throw new InputException("--in is missing; name the capture");
    }
    return new Calibrate.Recording(file, series, rateHz, reading.options());
  }

  static CaptureSpec spec(
      Calibrate.Recording recording,
      @Nullable Double symbolRateHz,
      CurveUse curve,
      @Nullable Path sent) {
    if (symbolRateHz == null) {
      throw new InputException(
          "--symbol-rate is missing; give the chips a second that the generator played");
    }
    if (curve == CurveUse.PREDISTORT) {
      throw new InputException(
          "--predistort cannot change a recording; give it to 'luxrig encode' or 'luxrig probe'");
    }
    return new CaptureSpec(recording, symbolRateHz, curve == CurveUse.IGNORE, sent);
  }
}
