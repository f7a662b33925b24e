package org.luxrig.lab;

import java.util.ArrayList;
import java.util.List;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.channel.Channel;
import org.luxrig.channel.Medium;
import org.luxrig.format.Quantities;
import org.luxrig.link.RigLink;
import org.luxrig.link.Station;
import org.luxrig.report.Report;
import org.luxrig.report.RoomView;
import org.luxrig.report.Row;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Fir;

/**
 * Error rates over a rig, beside what its calibration predicts and what any receiver could reach.
 */
public final class Measure {
  private static final long DEFAULT_FRAMES = 1_000_000;
  private static final double DEFAULT_AIR_SECONDS = 60;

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
    for (double amplitude : amplitudes) {
      if (!(amplitude > 0 && amplitude <= 1)) {
        throw new InputException(
            "--amplitude has " + amplitude + "; give parts of full drive, above 0 and up to 1");
      }
    }
    List<Row> rows = new ArrayList<>();
    List<RoomView> rooms = new ArrayList<>();
    try (Station open = Station.open(rig.name(), job.progress())) {
      double frameSeconds = setup.scheme().chipsPerFrame() / open.symbolRateHz();
      StopRule rule =
          new StopRule(
              minErrors,
              maxFrames != 0
                  ? maxFrames
                  : (long) Math.min(DEFAULT_FRAMES, 1 + DEFAULT_AIR_SECONDS / frameSeconds));
      for (Station station :
          amplitudes.isEmpty()
              ? List.of(open)
              : amplitudes.stream().map(open::withAmplitude).toList()) {
        double amplitude = station.amplitude();
        Job own = job.branch("measure", Double.doubleToLongBits(amplitude));
        String label = Quantities.digits(amplitude, 4);
        try {
          Site site = Site.calibrate(station, rig.curve(), 0, own);
          rooms.add(site.view("amplitude " + label));
          rows.add(
              new Row(
                  label,
                  site.measure(
                      setup,
                      rule,
                      simulated -> site.forecast().bestPossible(setup.scheme(), simulated, own),
                      own)));
        } catch (NoSignalException e) {
          job.progress().warn("at amplitude " + label + ", " + e.getMessage());
          rows.add(new Row(label, blind(setup, station, rule, own)));
        }
      }
    }
    String summary =
        "%s with the receiver %s, over the rig %s%s. Seed %s, luxrig %s."
            .formatted(
                setup.name(),
                setup.receiver(),
                rig.name(),
                rig.curve() == CurveUse.PREDISTORT ? ", predistorted" : "",
                job.seed(),
                Version.current());
    return new Report("luxrig measurement", List.of(summary), "amplitude", rows, rooms);
  }

  /** With no calibration, bursts are still played and counted: most likely as lost. */
  private static Point blind(Setup setup, Station station, StopRule rule, Job job) {
    Channel guess = new Channel(setup.expectedResponse().orElse(Fir.identity()), 0.1, 0);
    ErrorCounter.Count count =
        setup.counter(new RigLink(station, guess, 0, setup.scheme())).count(rule, job, "Measuring");
    return new Point(
        setup.name(),
        setup.receiver(),
        Double.NaN,
        count.tally(),
        count.seconds(),
        new Point.OnRig(station.amplitude(), count.goodput(), null, null));
  }
}
