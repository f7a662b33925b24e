package org.luxrig.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.lab.Results;
import org.luxrig.report.Report;
import org.luxrig.run.RunFolder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

/** What every command has: help, and a result as text or as JSON. */
@Command(
    sortOptions = false,
    sortSynopsis = false,
    usageHelpWidth = 100,
    footerHeading = "%nExample:%n")
abstract class LuxrigCommand implements Callable<Integer> {
  static final String SCHEME =
      "A spec such as ook:line=4b6b,fec=rs-15-11, a model file, or a shipped model such as"
          + " vlcnet-factory-d6.";
  static final String RIG = "A rig file, the name of one in rigs/, or serial:PORT.";
  static final String OUT =
      "A folder to keep the run in, with report.html and results.csv. An unfinished run there is"
          + " resumed.";
  static final String SENT = "The file that the capture carries, if it is too damaged to decode.";
  static final String CHANNEL =
      "awgn, taps:0.6,0.3,0.1, factory-d6, factory-d1, a calibration file, an impulse response"
          + " file, diffusion:ts=0.2,molecules=300 or brownian:tb=4.";

  @Spec private CommandSpec spec;

  @Option(names = "--json", order = 900, description = "Print the result as one JSON object.")
  private boolean json;

  @Option(
      names = {"-h", "--help"},
      order = 901,
      usageHelp = true,
      description = "Show this help.")
  @SuppressWarnings("unused")
  private boolean help;

  private @Nullable TerminalProgress progress;

  /** Does the work. What it throws decides the exit code. */
  abstract void run(Progress progress);

  @Override
  public final Integer call() {
    try (TerminalProgress terminal = new TerminalProgress(spec.commandLine().getErr())) {
      progress = terminal;
      run(terminal);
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
            .filter(note -> !note.contains("Warning: "))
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

  /** The scheme and the flags that were typed, as the keys of a step. */
  final Map<String, String> asStep() {
    ParseResult parsed = spec.commandLine().getParseResult();
    Map<String, String> keys =
        new LinkedHashMap<>(
            Map.of("scheme", parsed.matchedPositional(0).originalStringValues().get(0)));
    parsed
        .matchedOptions()
        .forEach(
            option ->
                keys.put(
                    option.names()[0].substring(2),
                    option.type() == boolean.class
                        ? String.valueOf(option.<Boolean>getValue())
                        : option.originalStringValues().get(0)));
    keys.keySet().removeAll(List.of("out", "json", "seed", "threads", "debug"));
    return keys;
  }

  final boolean given(String flag) {
    return spec.commandLine().getParseResult().hasMatchedOption(flag);
  }

  /** Prints the result in the form that was asked for. */
  final void print(Json fields, String text) {
    if (progress != null) {
      progress.close();
    }
    spec.commandLine().getOut().println(json ? fields.toString() : text);
  }

  /** Refuses flags that make no sense beside another. */
  final void refuse(String reason, String... flags) {
    for (String flag : flags) {
      if (given(flag)) {
        throw new InputException(flag + " " + reason);
      }
    }
  }

  static double secondsSince(long nanoTime) {
    return (System.nanoTime() - nanoTime) / 1e9;
  }
}
