package org.luxrig.lab;

import java.nio.file.Path;
import java.util.List;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.format.Json;
import org.luxrig.internal.results.RunSummary;
import org.luxrig.report.FigureOptions;
import org.luxrig.report.Report;

/** The points of one run or of several, ready to show. */
public final class Results {
  private final RunSummary summary;

  Results(RunSummary summary) {
    this.summary = summary;
  }

  /** Reads runs, finished or not, and overlays them if there are several. */
  public static Results read(List<Path> folders) {
    return new Results(RunSummary.read(folders));
  }

  /** A calibration by itself: a report of its response, its curve and its noise, with no points. */
  public static Results of(String name, Calibration calibration) {
    return new Results(RunSummary.of(name, calibration));
  }

  /** A run's title and whether it has finished. A damaged run has its error message for a title. */
  public static Json describe(Path folder) {
    return RunSummary.describe(folder);
  }

  public Report report() {
    return summary.report();
  }

  /** The fields of each point, as {@code --json} and results.csv give them. */
  public List<Json> points() {
    return summary.points();
  }

  /** The first point's scheme, with every key, and its receiver. */
  public String subject() {
    return summary.subject();
  }

  /** Whether any burst was found. */
  public boolean anyArrived() {
    return summary.anyArrived();
  }

  /** Writes report.html, results.csv and the figures, and returns the report's path. */
  public Path writeTo(Path folder, Progress progress) {
    return summary.writeTo(folder, progress);
  }

  /** The same, with a choice of how the figures are drawn. */
  public Path writeTo(Path folder, FigureOptions options, Progress progress) {
    return summary.writeTo(folder, options, progress);
  }
}
