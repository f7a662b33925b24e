package org.luxrig.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.luxrig.Progress;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.lab.Results;
import org.luxrig.report.FigureOptions;
import org.luxrig.run.RunFolder;
import picocli.CommandLine.Command;

@Command(
    name = "report",
    description =
        "Write the page and the figures of a run, of several overlaid, or of a calibration.",
    footer = {
      "  luxrig report sweep",
      "  luxrig report before after --out comparison",
      "  luxrig report room.json --width 120"
    })
final class ReportCommand extends LuxrigCommand {
  private static final Flag<List<String>> FOLDERS =
      Flag.texts("runs", "DIR", "Runs, finished or not, or one calibration file.")
          .as(Flag.Usage.POSITIONAL);
  private static final Flag<Path> OUT =
      Flag.path("out", "DIR", "Where to write (default: the run's folder, or else luxrig-report).");
  private static final Flag<Double> WIDTH =
      Flag.millimetres("width", "Of each figure, such as 88 or 3.5in (default: 88 mm, one column).")
          .orElse(FigureOptions.USUAL.widthMm());
  private static final Flag<List<Double>> ACROSS =
      Flag.numbers(
          "x-range",
          value -> {},
          "The limits of the swept axis of error rates, in its unit, as 0,3.");
  private static final Flag<List<Double>> UP =
      Flag.numbers("y-range", value -> {}, "The limits of the error rates, as 1e-6,0.5.");
  private static final Flag<Double> FEC_LIMIT =
      Flag.number("fec-limit", "BER", "The bit error rate to mark (default: 3.8e-3). With 0, none.")
          .orElse(FigureOptions.USUAL_FEC_LIMIT);
  private static final Flag<List<Double>> POINTS =
      Flag.numbers(
          "point",
          value -> {},
          "The points whose eyes, constellations and calibrations to show, counted from 1 (default:"
              + " the first and the last).");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(FOLDERS, OUT, WIDTH, ACROSS, UP, FEC_LIMIT, POINTS);
  }

  @Override
  void run(Arguments given, Progress progress) {
    List<Path> folders = given.get(FOLDERS).stream().map(Path::of).toList();
    if (!(given.get(FEC_LIMIT) >= 0 && given.get(FEC_LIMIT) <= 0.5)) {
      throw given.error(FEC_LIMIT, "must be a bit error rate from 0 to 0.5, such as 2e-2");
    }
    if (given.get(POINTS).stream().anyMatch(point -> point != Math.rint(point))) {
      throw given.error(POINTS, "must be whole numbers, such as 1,4");
    }
    FigureOptions options =
        new FigureOptions(
            given.get(WIDTH),
            given.get(ACROSS),
            given.get(UP),
            given.get(FEC_LIMIT),
            given.get(POINTS).stream().map(Double::intValue).toList());
    boolean isCalibration = folders.size() == 1 && Files.isRegularFile(folders.get(0));
    Results results =
        isCalibration
            ? Results.of(folders.get(0).toString(), CalibrationFile.read(folders.get(0)))
            : Results.read(folders);
    Path folder =
        given.get(
            OUT.orElse(
                folders.size() == 1 && !isCalibration ? folders.get(0) : Path.of("luxrig-report")));
    if (folders.size() > 1
        || !folder
            .toAbsolutePath()
            .normalize()
            .equals(folders.get(0).toAbsolutePath().normalize())) {
      RunFolder.checkFreeForReport(folder);
    }
    results.writeTo(folder, options, progress);
    print(results, String.join(" ", results.report().summary()), folder);
  }
}
