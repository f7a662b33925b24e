package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.lab.Results;
import org.luxrig.run.RunFolder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "report",
    description = "Write the page and the figures of a run, or of several overlaid.",
    footer = {"  luxrig report sweep", "  luxrig report before after --out comparison"})
final class ReportCommand extends LuxrigCommand {
  @Parameters(paramLabel = "DIR", arity = "1..*", description = "Runs, finished or not.")
  private List<Path> folders;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where to write (default: the run's folder, or luxrig-report for several).")
  private @Nullable Path out;

  @Override
  void run(Progress progress) {
    Results results = Results.read(folders);
    Path folder =
        out != null ? out : folders.size() == 1 ? folders.get(0) : Path.of("luxrig-report");
    if (folders.size() > 1
        || !folder
            .toAbsolutePath()
            .normalize()
            .equals(folders.get(0).toAbsolutePath().normalize())) {
      RunFolder.checkFreeForReport(folder);
    }
    results.writeTo(folder, progress);
    print(results, String.join(" ", results.report().summary()), folder);
  }
}
