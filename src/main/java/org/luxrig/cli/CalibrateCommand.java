package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.format.Storage;
import org.luxrig.lab.Calibrate;
import org.luxrig.lab.CurveUse;
import org.luxrig.lab.RigSpec;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "calibrate",
    description =
        "Fit the LED's curve, the impulse response and the noise of a rig or of a recording.",
    footer = {
      "  luxrig calibrate --rig virtual --out room.json",
      "  luxrig calibrate --rx scope.csv --symbol-rate 1M --out room.json",
      "  luxrig calibrate --tx sent.npy --rx scope.csv --tx-rate 2M --out room.json"
    })
final class CalibrateCommand extends JobCommand {
  @Mixin private RigOption rig;

  @Mixin private CaptureOptions rx;
  @Mixin private TxOptions tx;
  @Mixin private CurveOptions curve;

  @Option(
      names = "--symbol-rate",
      order = 5,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description =
          "Instead of --tx, the chip rate of a waveform from 'luxrig probe' or 'luxrig encode'.")
  private @Nullable Double symbolRateHz;

  @Option(
      names = "--taps",
      order = 20,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "How many taps to fit (default: chosen from the data).")
  private long taps;

  @Option(
      names = "--out",
      order = 40,
      required = true,
      paramLabel = "FILE.json",
      description = "Where to write the calibration.")
  private Path out;

  @Override
  void run(Job job) {
    Storage.checkWritable(out);
    Calibration calibration = calibrate(Converters.clamp(taps), job);
    CalibrationFile.write(calibration, out);
    print(
        CalibrationFile.toJson(calibration),
        Table.of(calibration) + "\n\nIntervals are 95%. Calibration: " + out);
  }

  private Calibration calibrate(int count, Job job) {
    if (!tx.given() && !rx.given()) {
      refuse(
          "describes a recording; add --tx and --rx",
          "--tx-series",
          "--rx-series",
          "--tx-rate",
          "--rx-rate",
          "--symbol-rate");
      return Calibrate.rig(new RigSpec(rig.name(), curve.use()), count, job);
    }
    if (!rx.given() || (!tx.given() && symbolRateHz == null)) {
      throw new InputException(
          "--tx and --rx go together: give what was sent and what arrived. For a capture of 'luxrig"
              + " probe', give --rx and --symbol-rate");
    }
    refuse("cannot stand beside --tx and --rx; calibrate a rig or a recording", "--rig");
    Calibrate.Recording arrived = rx.recording();
    Storage.checkDistinct(out, arrived.file());
    if (!tx.given()) {
      refuse("describes what was sent; add --tx", "--tx-series", "--tx-rate");
      return Calibrate.capture(
          CaptureOptions.spec(arrived, symbolRateHz, curve.use(), null), count, job);
    }
    refuse("is for a capture without --tx; for the rate of tx, give --tx-rate", "--symbol-rate");
    refuse(
        "cannot change a recording; give it to 'luxrig encode' or 'luxrig probe'", "--predistort");
    Calibrate.Recording sent = tx.beside(arrived);
    Storage.checkDistinct(out, sent.file());
    return Calibrate.recordings(
        sent, arrived, count, curve.use() == CurveUse.IGNORE, job.progress());
  }
}
