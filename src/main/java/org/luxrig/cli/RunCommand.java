package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.lab.Experiment;
import org.luxrig.lab.Results;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "run",
    description =
        "Run an experiment file into a folder. Running it again does only what is missing.",
    footer = {
      "  luxrig run rigs/experiments/new-room.toml --out new-room",
      "  luxrig run sweep.toml --out sweep --on slurm"
    })
final class RunCommand extends JobCommand {
  private static final Flag<String> EXPERIMENT =
      Flag.text("experiment", "EXPERIMENT", "A TOML file, or the name of one in rigs/experiments/.")
          .as(Flag.Usage.POSITIONAL);
  private static final Flag<Path> OUT =
      Flag.path("out", "DIR", "The run's folder: a new one, or one to resume.");
  private static final Flag<Place> ON =
      Flag.choice("on", Place.class, "Where to simulate and train (default: local).")
          .orElse(Place.LOCAL);

  private static final Flag<Boolean> CHECK = Flag.toggle("check", "Only check the file.");

  private enum Place {
    LOCAL,
    SLURM
  }

  @Override
  FlagGroup flags() {
    return FlagGroup.of(EXPERIMENT, OUT, ON, YES, CHECK);
  }

  @Override
  void run(Arguments given, Job job) {
    String name = given.get(EXPERIMENT);
    Experiment read = Experiment.read(name);
    Experiment experiment = given.has(SEED) ? read.withSeed(job.seed()) : read;
    Path folder = given.orNull(OUT);
    if (given.get(CHECK)) {
      int tasks = experiment.check();
      print(new Json().put("tasks", tasks), name + " is valid, with " + tasks + " task(s).");
      return;
    }
    if (folder == null) {
      throw new InputException("--out is missing; name a folder for the run");
    }

    Experiment.Options options = new Experiment.Options(given.get(ON) == Place.SLURM, pause(given));
    Results results = ResumeHint.during(folder, () -> experiment.run(folder, options, job));
    print(results, results.report().title().replaceFirst("^luxrig: ", ""), folder);
  }
}
