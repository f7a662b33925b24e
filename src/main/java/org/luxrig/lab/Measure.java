package org.luxrig.lab;

import java.util.ArrayList;
import java.util.List;
import org.luxrig.channel.Medium;
import org.luxrig.link.Station;
import org.luxrig.report.Report;
import org.luxrig.run.Captures;
import org.luxrig.scheme.Job;

/**
 * Error rates over a rig, beside what its calibration predicts and the best that its model allows.
 */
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
    Setup.require(setup.scheme(), Medium.LIGHT);
    amplitudes.forEach(Measurement::checkAmplitude);
    Measurement measurement =
        new Measurement(Subject.of(setup), rig, minErrors, maxFrames, Captures.NONE, false);
    List<Results.Part> parts = new ArrayList<>();
    try (Station open = Station.open(rig.name(), job.progress())) {
      for (Station station :
          amplitudes.isEmpty()
              ? List.of(open)
              : amplitudes.stream().map(open::withAmplitude).toList()) {
        parts.add(Results.Part.alone(measurement.at(station, Journal.NONE, job)));
      }
    }
    return Results.of(new Heading("luxrig measurement", "", List.of(Heading.credits(job))), parts)
        .report();
  }
}
