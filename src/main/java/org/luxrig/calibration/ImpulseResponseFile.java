package org.luxrig.calibration;

import java.nio.file.Path;
import java.util.Arrays;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.channel.Echoes;
import org.luxrig.format.Quantities;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;

/** A file with one series of gains, such as the IEEE 802.11bb reference impulse responses. */
public record ImpulseResponseFile(Path path, Series gains) {
  public static ImpulseResponseFile read(Path path) {
    return read(path, Progress.SILENT);
  }

  /** The same, passing on any warnings. */
  public static ImpulseResponseFile read(Path path, Progress progress) {
    SampleFile file = SampleFile.read(path);
    file.warnings().forEach(progress::warn);
    return of(file);
  }

  /** The same, from a file that has been read. */
  public static ImpulseResponseFile of(SampleFile file) {
    Path path = file.path();
    if (file.frequenciesHz() != null) {
      throw new InputException(
          path
              + ": is a frequency response, not gains in time; give it as a channel, with a symbol"
              + " rate");
    }
    if (file.series().size() > 1) {
      throw new InputException(
          "%s: holds the series %s. An impulse response is one series of gains, alone or beside one named 'time (ns)'. A frequency response names its columns, as in 'Frequency (Hz)' and 'Gain (dB)'"
              .formatted(
                  path, String.join(", ", file.series().stream().map(Series::name).toList())));
    }
    Series gains = file.finite(file.series().get(0));
    if (Arrays.stream(gains.values()).allMatch(gain -> gain == 0)) {
      throw new InputException(
          path + ": every gain is zero, so no light arrives; check the export");
    }
    return new ImpulseResponseFile(path, gains);
  }

  /** The response from its first arrival. Gains with no time base are one chip apart. */
  public Echoes echoes(double symbolRateHz) {
    Double binRateHz = gains.sampleRateHz();
    Echoes echoes =
        Echoes.spaced(gains.values(), binRateHz == null ? symbolRateHz : binRateHz)
            .fromFirstArrival();
    if (echoes.lengthChips(symbolRateHz) > Echoes.MAX_CHIPS) {
      throw new InputException(
          ("%s: this impulse response lasts %s chips, and the limit is %d. Check the symbol rate,"
                  + " and that the time column names its unit, as in 'time (ns)'")
              .formatted(
                  path, Quantities.digits(echoes.lengthChips(symbolRateHz), 3), Echoes.MAX_CHIPS));
    }
    return echoes;
  }
}
