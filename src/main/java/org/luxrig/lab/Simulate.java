package org.luxrig.lab;

import java.util.List;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.simulate.Sweep;
import org.luxrig.internal.simulate.SweepPoint;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;

/** Counts errors on a simulated channel. */
public final class Simulate {

  private Simulate() {}

  /**
   * Counts errors at each Eb/N0, or at each value in the spec of a molecular channel. Receivers
   * that need the channel are given it.
   *
   * @param ebN0Db if empty, a calibration's own noise, or else 0 to 14 dB
   */
  public static List<Point> run(
      Setup setup, ChannelSpec channel, List<Double> ebN0Db, StopRule rule, Job job) {
    List<SweepPoint> points = Sweep.points(channel, setup.scheme(), ebN0Db, job.progress());
    SchemeSetup suited = points.get(0).chooseReceiver(setup.schemeSetup(), job.progress());
    return points.stream()
        .map(swept -> swept.simulate(suited, rule, TaskLedger.NONE, job))
        .toList();
  }
}
