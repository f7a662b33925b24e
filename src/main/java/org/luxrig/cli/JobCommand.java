package org.luxrig.cli;

import org.luxrig.Progress;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Workers;
import picocli.CommandLine.Option;

/** A command that has a seed and threads. */
abstract class JobCommand extends LuxrigCommand {
  @Option(
      names = "--seed",
      order = 800,
      paramLabel = "N",
      description = "Seed of everything random (default: 1).")
  private long seed = 1;

  @Option(
      names = "--threads",
      order = 801,
      paramLabel = "N",
      description = "Threads to use (default: all cores). They never change a result.")
  private int threads = Runtime.getRuntime().availableProcessors();

  abstract void run(Job job);

  @Override
  final void run(Progress progress) {
    try (Workers workers = new Workers(threads)) {
      run(new Job(seed, workers, progress));
    }
  }
}
