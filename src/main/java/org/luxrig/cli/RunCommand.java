package org.luxrig.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.lab.Experiment;
import org.luxrig.lab.Results;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "run",
    description =
        "Run an experiment file into a folder. Running it again does only what is missing.",
    footer = {
      "  luxrig run rigs/experiments/new-room.toml --out new-room",
      "  luxrig run sweep.toml --out sweep --on slurm"
    })
final class RunCommand extends JobCommand {
  private enum Place {
    LOCAL,
    SLURM
  }

  @Parameters(
      paramLabel = "EXPERIMENT",
      description = "A TOML file, or the name of one in rigs/experiments/.")
  private String name;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The run's folder: a new one, or one to resume.")
  private @Nullable Path out;

  @Option(
      names = "--on",
      paramLabel = "local|slurm",
      description = "Where to simulate and train (default: local).")
  private Place place = Place.LOCAL;

  @Option(names = "--yes", description = "Do not wait at pauses.")
  private boolean unattended;

  @Option(names = "--check", description = "Only check the file.")
  private boolean check;

  @Override
  void run(Job job) {
    Experiment read = Experiment.read(name);
    Experiment experiment = given("--seed") ? read.withSeed(job.seed()) : read;
    Path folder = out;
    if (check) {
      int tasks = experiment.check();
      print(new Json().put("tasks", tasks), name + " is valid, with " + tasks + " task(s).");
      return;
    }
    if (folder == null) {
      throw new InputException("--out is missing; name a folder for the run");
    }
    BufferedReader keyboard =
        new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset()));
    Experiment.Options options =
        new Experiment.Options(place == Place.SLURM, message -> pause(message, keyboard));
    Results results = Interruption.noted(folder, () -> experiment.run(folder, options, job));
    print(results, results.report().title().replaceFirst("^luxrig: ", ""), folder);
  }

  private void pause(String message, BufferedReader keyboard) {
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
  }
}
