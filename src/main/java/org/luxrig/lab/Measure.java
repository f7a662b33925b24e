package org.luxrig.lab;

import java.util.ArrayList;
import java.util.List;
import org.luxrig.channel.Medium;
import org.luxrig.internal.measure.RigMeasurement;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.results.PlannedResult;
import org.luxrig.internal.results.ReportHeading;
import org.luxrig.internal.results.RunSummary;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.link.Station;
import org.luxrig.report.Report;
import org.luxrig.run.Captures;
import org.luxrig.scheme.Job;

/** Counts errors on a rig, and adds the predicted and the best rate for its calibration. */
public final class Measure {
  private Measure() {}

  /**
   * Calibrates and then measures at each amplitude.
   *
   * @param amplitudes drive levels of a full chip, up to 1; if empty, the rig file's
   * @param maxFrames or 0 for a million, or a minute of frames if that is fewer
   */
  public static Report run(
      Setup setup, String rig, List<Double> amplitudes, long minErrors, long maxFrames, Job job) {
    return run(setup, RigSpec.of(rig), amplitudes, minErrors, maxFrames, job);
  }

  /** The same, with a choice of what to do about the LED's curve. */
  public static Report run(
      Setup setup, RigSpec rig, List<Double> amplitudes, long minErrors, long maxFrames, Job job) {
    SchemeSetup.requireMedium(setup.scheme(), Medium.LIGHT);
    amplitudes.forEach(RigMeasurement::checkAmplitude);
    RigMeasurement measurement =
        new RigMeasurement(setup.schemeSetup(), rig, minErrors, maxFrames, Captures.NONE, false);
    List<PlannedResult> parts = new ArrayList<>();
    try (Station open = Station.open(rig.name(), job.progress())) {
      for (Station station :
          amplitudes.isEmpty()
              ? List.of(open)
              : amplitudes.stream().map(open::withAmplitude).toList()) {
        parts.add(PlannedResult.alone(measurement.measure(station, TaskLedger.NONE, job)));
      }
    }
    return RunSummary.of(ReportHeading.of("luxrig measurement", "", job), parts).report();
  }
}
