package org.luxrig.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.luxrig.Progress;
import org.luxrig.format.Storage;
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
  static Results runAsStep(String command, FlagGroup flags, Arguments given, Job job) {
    Map<String, String> keys = new LinkedHashMap<>();
    flags.flags().stream()
        .filter(given::has)
        .map(Flag::key)
        .forEach(key -> keys.put(key, given.settings().word(key)));
    Path out = given.orNull(Flags.RUN_FOLDER);
    return ResumeHint.during(out, () -> Experiment.command(command, keys, out, job));
  }

  /**
   * Checks, before the work begins, that an output can be written.
   */
  static Path checkedOutput(Arguments given, Flag<Path> flag) {
    Path out = given.get(flag);
    Storage.checkWritable(out);
    
    return out;
  }
}
