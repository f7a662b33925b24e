package org.luxrig.lab;

import org.luxrig.channel.Channel;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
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

  Point point(Setup setup, ErrorCounter.Count count) {
    return new Point(
        setup.name(),
        setup.receiver(),
        channel.molecules() == null ? setting.value() : Double.NaN,
        count.tally(),
        count.seconds(),
        null,
        setting,
        null);
  }
}
