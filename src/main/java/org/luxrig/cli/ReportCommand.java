package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import org.luxrig.Progress;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.lab.Results;
import org.luxrig.run.RunFolder;
import picocli.CommandLine.Command;

@Command(
    name = "report",
    description = "Write the page and the figures of a run, or of several overlaid.",
    footer = {"  luxrig report sweep", "  luxrig report before after --out comparison"})
final class ReportCommand extends LuxrigCommand {
  private static final Flag<List<String>> FOLDERS =
      Flag.texts("runs", "DIR", "Runs, finished or not.").as(Flag.Usage.POSITIONAL);
  private static final Flag<Path> OUT =
      Flag.path(
          "out",
          "DIR",
          "Where to write (default: the run's folder, or luxrig-report for several).");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(FOLDERS, OUT);
  }

  @Override
  void run(Arguments given, Progress progress) {
    List<Path> folders = given.get(FOLDERS).stream().map(Path::of).toList();
    Results results = Results.read(folders);
    Path folder =
        given.get(OUT.orElse(folders.size() == 1 ? folders.get(0) : Path.of("luxrig-report")));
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
