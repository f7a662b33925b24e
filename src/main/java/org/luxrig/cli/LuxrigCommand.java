package org.luxrig.cli;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.results.TaskProgress;
import org.luxrig.lab.Results;
import org.luxrig.report.Report;
import org.luxrig.run.RunFolder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What every command has: help, and a result as text or as JSON. */
@Command(
    sortOptions = false,
    sortSynopsis = false,
    usageHelpWidth = 100,
    footerHeading = "%nExample:%n")
abstract class LuxrigCommand implements Callable<Integer> {
  private static final Flag<Boolean> JSON =
      Flag.toggle("json", "Print the result as one JSON object.");

  @Spec private CommandSpec spec;

  @Option(
      names = {"-h", "--help"},
      order = 901,
      usageHelp = true,
      description = "Show this help.")
  @SuppressWarnings("unused")
  private boolean help;

  private boolean json;
  private @Nullable TerminalProgress progress;

  /** The command's own flags and argument, in the order in which its help lists them. */
  abstract FlagGroup flags();

  /** Its own flags, and then those that it shares with every command of its kind. */
  FlagGroup allFlags() {
    return FlagGroup.of(flags(), JSON);
  }

  /** Does the work. What it throws decides the exit code. */
  abstract void run(Arguments given, Progress progress);

  @Override
  public final Integer call() {
    Arguments given = FlagParser.typed(spec, allFlags());
    json = given.get(JSON);
    OutputCheck.of(given, flags());
    try (TerminalProgress terminal = new TerminalProgress(spec.commandLine().getErr())) {
      progress = terminal;
      run(given, terminal);
      return exitCode();
    }
  }

  /** After a run that threw nothing. */
  int exitCode() {
    return 0;
  }

  /** Says something on standard error that is neither progress nor a warning. */
  final void tell(String message) {
    if (progress != null) {
      progress.close();
    }
    spec.commandLine().getErr().println(message);
  }

  /** Prints points under a heading, with the report's place if they were kept in a folder. */
  final void print(Results results, String heading, @Nullable Path folder) {
    Report report = results.report();
    Optional<Path> page = Optional.ofNullable(folder).map(run -> run.resolve(RunFolder.REPORT));
    String notes =
        report.notes().stream()
            .filter(note -> !note.contains(TaskProgress.WARNING))
            .collect(Collectors.joining("\n"));
    print(
        new Json()
            .put("points", results.points())
            .put("report", page.map(path -> path.toAbsolutePath().toString()).orElse(null))
            .put("notes", report.notes()),
        Stream.of(heading, notes, report.toText())
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining("\n\n"))
            + page.map(path -> "\nReport: " + path).orElse(""));
  }

  /** Prints the result in the form that was asked for. */
  final void print(Json fields, String text) {
    if (progress != null) {
      progress.close();
    }
    spec.commandLine().getOut().println(json ? fields.toString() : text);
  }

  static double secondsSince(long nanoTime) {
    return (System.nanoTime() - nanoTime) / 1e9;
  }
}
