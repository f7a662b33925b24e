package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.internal.experiment.CalibrateStep;
import org.luxrig.internal.experiment.StepContext;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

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

  @Override
  FlagGroup flags() {
    return CalibrateStep.FLAGS;
  }

  @Override
  void run(Arguments given, Job job) {
    Path out = checkedOutput(given, CalibrateStep.OUT);
    Calibration calibration =
        CalibrateStep.prepare(StepContext.alone(given, job.progress())).run(job);
    CalibrationFile.write(calibration, out);
    print(
        CalibrationFile.toJson(calibration),
        Table.of(calibration) + "\n\nIntervals are 95%. Calibration: " + out);
  }
}
