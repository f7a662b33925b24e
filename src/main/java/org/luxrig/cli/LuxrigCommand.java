package org.luxrig.cli;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Json;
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
  static final String SCHEME =
      "A spec such as ook:line=4b6b,fec=rs-15-11, a model file, or a shipped model such as"
          + " vlcnet-factory-d6.";
  static final String RIG = "A rig file, the name of one in rigs/, or serial:PORT.";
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
      return 0;
    }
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
      if (spec.commandLine().getParseResult().hasMatchedOption(flag)) {
        throw new InputException(flag + " " + reason);
      }
    }
  }

  static double secondsSince(long nanoTime) {
    return (System.nanoTime() - nanoTime) / 1e9;
  }
}
