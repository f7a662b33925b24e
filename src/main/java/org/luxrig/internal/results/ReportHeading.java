package org.luxrig.internal.results;

import java.util.List;
import java.util.stream.Stream;
import org.luxrig.lab.Version;
import org.luxrig.scheme.Job;

/**
 * The title and the opening sentences of a report. The components are part of the run format.
 *
 * @param axis the heading of the column that labels measurements; empty to derive it
 */
public record ReportHeading(String title, String axis, List<String> summary) {
  /** A heading whose summary states the seed and the version. */
  public static ReportHeading of(String title, String axis, Job job) {
    return new ReportHeading(
        title, axis, List.of("Seed " + job.seed() + ", luxrig " + Version.current() + "."));
  }

  public ReportHeading with(List<String> more) {
    return new ReportHeading(title, axis, Stream.concat(more.stream(), summary.stream()).toList());
  }
}
