package org.luxrig.lab;

import org.luxrig.channel.Channel;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;

/** A simulated channel, and where it lies in its sweep. */
record Stop(Channel channel, Point.Setting setting) {
  /** Streams follow the value, not its place in a list, so a point is the same in any list. */
  Job branch(Job job) {
    return job.branch(
        "simulate",
        channel.molecules() == null
            ? Double.doubleToLongBits(setting.value())
            : setting.figures().hashCode());
  }

  /** The same channel under the name that its user gave it. */
  Stop renamed(String from, String to) {
    return new Stop(
        channel,
        new Point.Setting(
            setting.channel().replace(from, to),
            setting.axis(),
            setting.value(),
            setting.figures()));
  }

  Point simulate(Setup setup, StopRule rule, Journal journal, Job job) {
    ErrorCounter counter = setup.counter(setup.simulated(channel));
    Job own = branch(job);
    ErrorCounter.Checkpoint count =
        counter.count(
            rule,
            own,
            "Simulating at " + setting.label(),
            journal.checkpoint(rule),
            (burst, after) -> {
              journal.reached(after, rule);
              return true;
            });
    return new Point(
            setup.name(),
            setup.receiver(),
            channel.molecules() == null ? setting.value() : Double.NaN,
            count.tally(),
            count.seconds(),
            null,
            setting,
            null)
        .with(setup.quality(counter.link(), own));
  }
}
