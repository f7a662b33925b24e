package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.report.Report;

/** The folder that a report goes to. */
record ReportFolder(Path folder) {
  /** Fails before the work, if it would after. */
  ReportFolder {
    Storage.checkWritable(folder.resolve("report.html"));
    Storage.checkWritable(folder.resolve("results.csv"));
  }

  /** Writes the report and its table, and returns the report's path. */
  Path write(Report report, List<Json> table, Progress progress) {
    String html = report.toHtml(progress);
    Storage.write(folder.resolve("results.csv"), Json.toCsv(table));
    Storage.write(folder.resolve("report.html"), html);
    return folder.resolve("report.html");
  }
}
