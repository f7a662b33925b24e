package org.luxrig.lab;

import java.util.List;
import java.util.stream.Stream;
import org.luxrig.scheme.Job;

/**
 * What stands at the top of a run's report.
 *
 * @param axis what tells its measurements apart, or nothing to have that worked out
 */
record Heading(String title, String axis, List<String> summary) {
  static String credits(Job job) {
    return "Seed " + job.seed() + ", luxrig " + Version.current() + ".";
  }

  Heading with(List<String> more) {
    return new Heading(title, axis, Stream.concat(more.stream(), summary.stream()).toList());
  }
}
