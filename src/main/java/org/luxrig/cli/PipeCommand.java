package org.luxrig.cli;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.nio.file.Path;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.pipe.PipeServer;
import org.luxrig.link.AlignedLink;
import org.luxrig.link.LevelModel;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "pipe",
    description = "Keep a rig or a model open for another program, over the standard streams.",
    footer = "  luxrig pipe --rig virtual    # as the Python package does")
final class PipeCommand extends JobCommand {
  private static final Flag<Path> CALIBRATION =
      Flag.path("calibration", "FILE.json", "A model to serve. Without --rig, no rig is opened.");
  private static final Flag<Double> RATE =
      Flag.rate("symbol-rate", "Levels a second (default: the rig's).");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(Flags.RIG, RATE, CALIBRATION);
  }

  @Override
  void run(Arguments given, Job job) {
    Calibration calibration =
        given.has(CALIBRATION) ? CalibrationFile.read(given.get(CALIBRATION)) : null;
    LevelModel model = calibration == null ? null : new LevelModel(calibration);
    BufferedOutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
    if (calibration != null && !given.has(Flags.RIG)) {
      new PipeServer(null, model, Failure::describe, out, job)
          .serve(System.in, new Json().put("symbolRate", calibration.tapRateHz()));
      return;
    }
    RigFile file = RigFile.load(given.get(Flags.RIG));
    try (Station station =
        Station.open(
            given.get(Flags.RIG),
            given.has(RATE) ? file.sweptTo(given.get(RATE)) : file,
            job.progress())) {
      new PipeServer(new AlignedLink(station, calibration, job), model, Failure::describe, out, job)
          .serve(System.in, new Json().put("symbolRate", station.symbolRateHz()));
    }
  }
}
