package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.format.Storage;
import org.luxrig.lab.Calibrate;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "calibrate",
    description = "Fit the impulse response and the noise of a rig, or of a recorded tx/rx pair.",
    footer = {
      "  luxrig calibrate --rig virtual --out room.json",
      "  luxrig calibrate --tx sent.npy --rx scope.csv --tx-rate 2M --out room.json"
    })
final class CalibrateCommand extends JobCommand {
  @Mixin private RigOption rig;

  @Option(names = "--tx", paramLabel = "FILE", description = "What was sent: MAT v5, .npy or CSV.")
  private @Nullable Path tx;

  @Option(
      names = "--rx",
      paramLabel = "FILE",
      description = "What arrived. It may be the same file.")
  private @Nullable Path rx;

  @Option(
      names = "--tx-series",
      paramLabel = "NAME",
      description = "The variable or column, by name or by number.")
  private @Nullable String txSeries;

  @Option(names = "--rx-series", paramLabel = "NAME", description = "The same for --rx.")
  private @Nullable String rxSeries;

  @Option(
      names = "--tx-rate",
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Its sample rate (default: from its time column, or that of the other).")
  private @Nullable Double txRateHz;

  @Option(
      names = "--rx-rate",
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "The same for --rx.")
  private @Nullable Double rxRateHz;

  @Option(
      names = "--taps",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "How many taps to fit (default: chosen from the data).")
  private long taps;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE.json",
      description = "Where to write the calibration.")
  private Path out;

  @Override
  void run(Job job) {
    Storage.checkWritable(out);
    int count = Converters.clamp(taps);
    Calibration calibration;
    if (tx == null && rx == null) {
      refuse(
          "describes a recording; add --tx and --rx",
          "--tx-series",
          "--rx-series",
          "--tx-rate",
          "--rx-rate");
      calibration = Calibrate.rig(rig.name(), count, job);
    } else if (tx == null || rx == null) {
      throw new InputException("--tx and --rx go together: give what was sent and what arrived");
    } else {
      refuse("cannot stand beside --tx and --rx; calibrate a rig or a recording", "--rig");
      Storage.checkDistinct(out, tx);
      Storage.checkDistinct(out, rx);
      calibration =
          Calibrate.recordings(
              new Calibrate.Recording(tx, txSeries, txRateHz),
              new Calibrate.Recording(rx, rxSeries, rxRateHz),
              count,
              job.progress());
    }
    CalibrationFile.write(calibration, out);
    print(
        CalibrationFile.toJson(calibration),
        Table.of(calibration) + "\n\nIntervals are 95%. Calibration: " + out);
  }
}
