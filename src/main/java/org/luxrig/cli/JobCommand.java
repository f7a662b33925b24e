package org.luxrig.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Storage;
import org.luxrig.internal.experiment.MeasureStep;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Experiment;
import org.luxrig.lab.Results;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Workers;

/** A command that has a seed and threads. */
abstract class JobCommand extends LuxrigCommand {
  static final Flag<Long> SEED =
      Flag.seed("seed", "Seed of everything random (default: 1).").orElse(1L);
  static final Flag<Boolean> YES = Flag.toggle("yes", "Do not wait at pauses.");
  static final Flag<List<String>> SCHEMES =
      Flag.texts("scheme", "SCHEME", Flags.SCHEME.help() + " Several give a curve each.")
          .as(Flag.Usage.POSITIONAL);
  private static final Flag<Integer> THREADS =
      Flag.integer(
              "threads",
              1,
              1024,
              "Threads to use (default: all cores). They never change a result.")
          .orElse(Runtime.getRuntime().availableProcessors());

  abstract void run(Arguments given, Job job);

  @Override
  final FlagGroup allFlags() {
    return FlagGroup.of(super.allFlags(), SEED, THREADS);
  }

  @Override
  final void run(Arguments given, Progress progress) {
    try (Workers workers = new Workers(given.get(THREADS))) {
      run(given, new Job(given.get(SEED), workers, progress));
    }
  }

  /**
   * Runs {@code simulate} or {@code measure} as an experiment of one step, which has these flags.
   */
  final Results runAsStep(String command, FlagGroup flags, Arguments given, Job job) {
    Map<String, String> keys = new LinkedHashMap<>();
    flags.flags().stream()
        .filter(given::has)
        .map(Flag::key)
        .forEach(
            key ->
                keys.put(
                    key,
                    String.join(MeasureStep.BETWEEN_ASSIGNMENTS, given.settings().words(key))));
    Path out = given.orNull(Flags.RUN_FOLDER);
    Experiment.Options options = new Experiment.Options(false, pause(given));
    return ResumeHint.during(
        out, () -> Experiment.command(command, given.get(SCHEMES), keys, out, options, job));
  }

  /** A step's flags for the command line, where several schemes may be named. */
  static FlagGroup withSchemes(FlagGroup flags) {
    return () ->
        flags.flags().stream()
            .<Flag<?>>map(flag -> flag.equals(Flags.SCHEME) ? SCHEMES : flag)
            .toList();
  }

  /** Shows a request, and waits for Enter unless {@link #YES} is given. */
  final Consumer<String> pause(Arguments given) {
    BufferedReader keyboard =
        new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset()));
    boolean unattended = given.get(YES);
    return message -> {
      tell(message + (unattended ? " (not waiting)" : "\nThen press Enter."));
      try {
        if (!unattended && keyboard.readLine() == null) {
          throw new InputException(
              "the experiment pauses here, and nobody can press Enter; run it at a terminal, or add"
                  + " --yes once the rig is ready");
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    };
  }

  /** Checks, before the work begins, that an output can be written. */
  static Path checkedOutput(Arguments given, Flag<Path> flag) {
    Path out = given.get(flag);
    Storage.checkWritable(out);

    return out;
  }
}
