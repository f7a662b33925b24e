package org.luxrig.internal.simulate;

import org.luxrig.Progress;
import org.luxrig.channel.Channel;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Quality;

/** One point of a simulated sweep: its channel, and its value on the swept axis. */
public record SweepPoint(Channel channel, Point.Setting setting) {
  /** The point's random streams depend on its value alone, so it is the same in any list. */
  public Job branch(Job job) {
    return job.branch(
        "simulate",
        sweepsEbN0() ? Double.doubleToLongBits(setting.value()) : setting.figures().hashCode());
  }

  /** The same channel under the name that its user gave it. */
  public SweepPoint renamed(String from, String to) {
    String name = setting.channel().replace(from, to);
    return new SweepPoint(
        channel, new Point.Setting(name, setting.axis(), setting.value(), setting.figures()));
  }

  public Point simulate(SchemeSetup setup, StopRule rule, TaskLedger ledger, Job job) {
    ErrorCounter counter = setup.counter(setup.simulatedLink(channel));
    Job own = branch(job);
    ErrorCounter.Listener save =
        (burst, after) -> {
          ledger.saveIfDue(after, rule);
          return true;
        };
    String title = "Simulating at " + setting.label();
    ErrorCounter.Checkpoint count = counter.count(rule, own, title, ledger.checkpoint(rule), save);
    double ebN0Db = sweepsEbN0() ? setting.value() : Double.NaN;
    Quality quality = setup.quality(counter.link(), own).orElse(null);
    String name = setup.name();
    return new Point(
        name, setup.receiver(), ebN0Db, count.tally(), count.seconds(), null, setting, quality);
  }

  /** The setup with the receiver that it takes on this channel. Any warnings are passed on. */
  public SchemeSetup chooseReceiver(SchemeSetup asked, Progress progress) {
    SchemeSetup suited = asked.forSimulated(channel);
    suited.scheme().warnings(suited.simulatedLink(channel).model()).forEach(progress::warn);
    return suited;
  }

  private boolean sweepsEbN0() {
    return setting.axis().equals(Point.Setting.EBN0);
  }
}
