package org.luxrig.lab;

import java.util.ArrayList;
import java.util.List;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.format.Quantities;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;

/** Error rates on a mathematical channel. */
public final class Simulate {
  private static final List<Double> DEFAULT_DB = Quantities.list("0:2:14");

  private Simulate() {}

  /**
   * Counts errors at each Eb/N0. Receivers that need the channel are given it.
   *
   * @param ebN0Db if empty, a calibration's own noise, or else 0 to 14 dB
   */
  public static List<Point> run(
      Setup setup, ChannelSpec channel, List<Double> ebN0Db, StopRule rule, Job job) {
    ebN0Db.forEach(ChannelSpec::checkedEbN0);
    ChannelFamily family = channel.resolve(job.progress());
    ChipStatistics chips = ChipStatistics.of(setup.scheme());
    Channel measured = family.measured();
    List<Double> levels =
        !ebN0Db.isEmpty()
            ? ebN0Db
            : measured == null ? DEFAULT_DB : List.of(measured.ebN0Db(chips.energyPerBit()));
    List<Point> points = new ArrayList<>();
    for (double level : levels) {
      ErrorCounter counter = setup.counter(setup.simulated(chips.channelAt(family, level)));
      if (points.isEmpty()) {
        setup.warn(counter.link().model(), job);
      }
      // The streams follow the level, not its place in the list, so a point is the same in any
      // list.
      Job own = job.branch("simulate", Double.doubleToLongBits(level));
      ErrorCounter.Count count =
          counter.count(rule, own, "Simulating at " + Quantities.digits(level, 4) + " dB");
      points.add(
          new Point(setup.name(), setup.receiver(), level, count.tally(), count.seconds(), null)
              .with(setup.quality(counter.link(), own)));
    }
    return points;
  }
}
