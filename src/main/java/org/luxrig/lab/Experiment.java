package org.luxrig.lab;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.internal.cluster.SlurmCluster;
import org.luxrig.internal.experiment.Claim;
import org.luxrig.internal.experiment.ExperimentPlan;
import org.luxrig.internal.experiment.ResumableRun;
import org.luxrig.internal.experiment.Step;
import org.luxrig.internal.experiment.StepCommand;
import org.luxrig.internal.measure.CommandLineText;
import org.luxrig.internal.results.ReportHeading;
import org.luxrig.internal.table.TextDecoding;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;

/** An experiment file: steps that calibrate, train, adapt, simulate and measure. */
public final class Experiment {
  private static final int VERSION = 1;

  private final Settings settings;
  private final List<Step> steps;
  private final String fileName;
  private final byte[] content;
  private final Path base;

  /**
   * How to run.
   *
   * @param onSlurm whether simulations and training go to a cluster
   * @param pause shows a step's message, and returns when the user has done what it asks
   */
  public record Options(boolean onSlurm, Consumer<String> pause) {
    /** On this machine, without waiting for anyone. */
    public static final Options UNATTENDED = new Options(false, message -> {});
  }

  private Experiment(
      Settings settings, List<Step> steps, String fileName, byte[] content, Path base) {
    this.settings = settings;
    this.steps = steps;
    this.fileName = fileName;
    this.content = content;
    this.base = base;
  }

  /** Reads a TOML file, or the shipped experiment of that name. */
  public static Experiment read(String name) {
    Optional<byte[]> shipped =
        Storage.isFile(name)
            ? Optional.empty()
            : Storage.shipped("rigs/experiments", name, ".toml")
                .or(() -> Storage.shipped("rigs/experiments/published", name, ".toml"));
    Path file = Path.of(shipped.isPresent() ? name + ".toml" : name);
    byte[] content = shipped.orElseGet(() -> Storage.read(file));
    Settings settings = Settings.toml(file.toString(), content);
    settings.checkVersion(VERSION);
    for (String key : settings.keys()) {
      if (key.startsWith("step.")) {
        throw settings.error(key, "is under [step]; write [[step]], with two brackets");
      }
    }
    settings.allowOnly(
        Stream.concat(
                Stream.of("version", "title", "seed", "step", "claim"), SlurmCluster.KEYS.stream())
            .toList());
    List<Settings> tables = settings.sections("step");
    if (tables.isEmpty()) {
      throw new InputException(
          name
              + ": has no step; begin each with a line [[step]], and then one such as do ="
              + " \"simulate\"");
    }
    List<Step> steps =
        IntStream.range(0, tables.size()).mapToObj(i -> Step.read(i + 1, tables.get(i))).toList();
    return new Experiment(
        settings, steps, String.valueOf(file.getFileName()), content, file.resolveSibling(""));
  }

  /**
   * Runs {@code simulate} or {@code measure} by itself.
   *
   * @param flags its scheme and its flags, by their names without the dashes
   * @param folder where to keep it as a run, or null
   */
  public static Results command(
      String command, Map<String, String> flags, @Nullable Path folder, Job job) {
    return command(
        command,
        List.of(Settings.of("", flags).word("scheme")),
        flags,
        folder,
        Options.UNATTENDED,
        job);
  }

  /** The same for several schemes, and with someone to ask when a rig is to be changed by hand. */
  public static Results command(
      String command,
      List<String> schemes,
      Map<String, String> flags,
      @Nullable Path folder,
      Options options,
      Job job) {
    Step step = Step.read(0, Settings.of("", flags).with(Map.of("do", command, "scheme", schemes)));
    if (step.action().makesAFile()) {
      throw new IllegalArgumentException(command + " counts no errors");
    }
    CommandLineText text = new CommandLineText(command, schemes.get(0));
    schemes.stream().skip(1).forEach(text::word);
    flags.forEach(
        (key, value) ->
            text.withIf(value.equals("true"), "--" + key)
                .with("--" + key, key.equals("scheme") || value.equals("true") ? null : value));
    ReportHeading heading =
        ReportHeading.of(
            step.action() == StepCommand.MEASURE ? "luxrig measurement" : "luxrig simulation",
            "",
            job);
    ExperimentPlan plan = new ExperimentPlan(List.of(step), Path.of(""), folder, job.seed());
    return new Results(
        ResumableRun.run(
            folder,
            RunFolder.Maker.COMMAND,
            heading,
            new Json().put("command", text.with("--seed", job.seed()).toString()),
            job,
            runner -> {
              plan.run(runner, null, options.pause, job);
              return heading;
            }));
  }

  /** The same experiment with another seed for the steps that have none of their own. */
  public Experiment withSeed(long seed) {
    return new Experiment(settings.with(Map.of("seed", seed)), steps, fileName, content, base);
  }

  /** Leaves out the steps that are only for the deep error rates, and the claims. */
  Experiment quick() {
    return new Experiment(
        settings.without("claim"),
        steps.stream().filter(step -> !step.settings().flag("full")).toList(),
        fileName,
        content,
        base);
  }

  List<Claim> claims() {
    List<String> names =
        steps.stream().map(Step::name).filter(name -> !name.isEmpty()).distinct().toList();
    return settings.sections("claim").stream().map(claim -> Claim.read(claim, names)).toList();
  }

  private ExperimentPlan checked(Path folder) {
    SlurmCluster.Request.read(settings);
    return new ExperimentPlan(steps, base, folder, settings.seed("seed", 1));
  }

  /**
   * Checks every step without doing any, and returns about how many points, models and calibrations
   * there will be.
   */
  public int check() {
    claims();
    return checked(Path.of("run")).size();
  }

  /**
   * Checks every step, and then does what the folder does not hold yet. The job's own seed is not
   * used.
   */
  public Results run(Path folder, Options options, Job job) {
    ExperimentPlan plan = checked(folder);
    TextDecoding.legacyWarning(settings.source(), content).ifPresent(job.progress()::warn);
    SlurmCluster cluster =
        options.onSlurm ? new SlurmCluster(SlurmCluster.Request.read(settings), folder) : null;
    Job seeded = new Job(settings.seed("seed", 1), job.workers(), job.progress());
    ReportHeading heading =
        ReportHeading.of(
            "luxrig: " + (settings.has("title") ? settings.word("title") : fileName), "", seeded);
    return new Results(
        ResumableRun.run(
            folder,
            RunFolder.Maker.EXPERIMENT,
            heading,
            new Json().put("experiment", "inputs/" + fileName).put("steps", plan.resolved()),
            seeded,
            runner -> {
              Storage.write(folder.resolve("inputs").resolve(fileName), content);
              plan.run(runner, cluster, options.pause, seeded);
              return heading;
            }));
  }
}
