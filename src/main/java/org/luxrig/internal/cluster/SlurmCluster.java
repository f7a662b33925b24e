package org.luxrig.internal.cluster;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.internal.experiment.ExperimentInputs;
import org.luxrig.internal.experiment.ExperimentPlan;
import org.luxrig.internal.experiment.ResumableRun;
import org.luxrig.internal.measure.CommandLineText;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;

/**
 * Runs simulations and training as Slurm job arrays. Workers return files in the run's folder, and
 * only this process writes the ledger. Each point is left one burst short of its end, so that the
 * local run finishes it like any other.
 */
public final class SlurmCluster implements ExperimentPlan.Cluster {
  public static final List<String> KEYS =
      Stream.of("partition", "account", "time", "memory", "cpus", "tasks", "retries")
          .map(key -> "slurm." + key)
          .toList();

  /** Slurm's default MaxArraySize. */
  private static final int LARGEST_ARRAY = 1000;

  private static final Pattern TIME =
      Pattern.compile("(?:(\\d{1,4})-)?(\\d{1,6})(?::(\\d\\d?))?(?::(\\d\\d?))?");
  private static final long LONGEST_POLL_MILLIS = 15_000;

  /**
   * The {@code [slurm]} of an experiment.
   *
   * @param options for sbatch, each one argument that no shell sees
   * @param tasks how many to cut the work of a round into
   */
  public record Request(
      List<String> options, double limitSeconds, int cpus, int tasks, int retries) {
    public static Request read(Settings settings) {
      String time = settings.has("slurm.time") ? settings.word("slurm.time") : "1:00:00";
      Matcher parts = TIME.matcher(time);
      if (!parts.matches() || seconds(parts) == 0) {
        throw settings.error(
            "slurm.time", "is " + time + ", but must be minutes, HOURS:MM:SS or DAYS-HOURS");
      }
      int cpus = settings.integer("slurm.cpus", 1, 1, 1024);
      List<String> options = new ArrayList<>(List.of("--time=" + time, "--cpus-per-task=" + cpus));
      for (String key : List.of("partition", "account", "memory")) {
        if (settings.has("slurm." + key)) {
          options.add(
              "--" + (key.equals("memory") ? "mem" : key) + "=" + settings.word("slurm." + key));
        }
      }
      return new Request(
          options,
          seconds(parts),
          cpus,
          settings.integer("slurm.tasks", 16, 1, LARGEST_ARRAY),
          settings.integer("slurm.retries", 3, 0, 100));
    }

    private static double seconds(Matcher time) {
      double unit = time.group(1) != null || time.group(4) != null ? 3600 : 60;
      IntToDoubleFunction part =
          group -> time.group(group) == null ? 0 : Double.parseDouble(time.group(group));
      return 86_400 * part.applyAsDouble(1)
          + unit
              * (part.applyAsDouble(2) + part.applyAsDouble(3) / 60 + part.applyAsDouble(4) / 3600);
    }

    /** How long a worker counts before it writes the result that it has. */
    double workSeconds() {
      return Math.max(5, 0.8 * limitSeconds - 20);
    }
  }

  private final Request request;
  private final Path run;
  private final Path folder;

  public SlurmCluster(Request request, Path run) {
    this.request = request;
    this.run = run;
    folder = run.resolve("slurm");
    call(List.of("sbatch", "--version"));
  }

  /** Works in rounds until every point is near its end and every model is made. */
  @Override
  public void work(
      List<ExperimentPlan.PlannedTask> items,
      ExperimentInputs inputs,
      ResumableRun runner,
      Job job) {
    Map<String, ClusterTask> tasks = new LinkedHashMap<>();
    items.stream()
        .map(item -> new ClusterTask(item, runner, folder))
        .forEach(task -> tasks.putIfAbsent(task.name(), task));
    int failedRounds = 0;
    for (List<ClusterTask> open = unfinished(tasks.values());
        !open.isEmpty();
        open = unfinished(open)) {
      int width = Math.max(1, request.tasks / open.size());
      List<SlurmWorker.Assignment> assignments =
          open.stream()
              .flatMap(task -> task.assignments(width, request.workSeconds()).stream())
              .limit(LARGEST_ARRAY)
              .toList();
      String base = inputs.base().toString();
      SlurmWorker.JobArray array =
          new SlurmWorker.JobArray(
              run.toString(),
              base,
              inputs.outputs(),
              request.cpus,
              request.workSeconds(),
              assignments);
      String id = submit(array);
      await(id, assignments, job.progress());
      int[] failed =
          IntStream.range(0, assignments.size()).filter(i -> !isDone(assignments.get(i))).toArray();
      failedRounds = failed.length == 0 ? 0 : failedRounds + 1;
      if (failed.length > 0) {
        Path log = folder.resolve(id + "_" + failed[0] + ".log");
        String problem =
            "%d of the %d tasks of Slurm job %s failed%s"
                .formatted(failed.length, assignments.size(), id, lastLogLine(log));
        if (failedRounds > request.retries) {
          unfinished(open);
          throw new RigException(
              ("%s, after %s retries. See %s, and check slurm.time, slurm.memory, and that the"
                      + " nodes see this folder and this Java")
                  .formatted(problem, request.retries, log));
        }
        job.progress().warn(problem + "; they are submitted again");
      }
    }
    RunFolder.deleteAll(folder, file -> file.toString().endsWith(SlurmWorker.RESULT));
  }

  private static List<ClusterTask> unfinished(Collection<ClusterTask> tasks) {
    return tasks.stream().filter(task -> !task.merge()).toList();
  }

  private boolean isDone(SlurmWorker.Assignment assignment) {
    return Files.exists(folder.resolve(assignment.result()));
  }

  private static String lastLogLine(Path log) {
    return !Files.isRegularFile(log)
        ? ""
        : new String(Storage.read(log), StandardCharsets.UTF_8)
            .lines()
            .filter(line -> !line.isBlank())
            .reduce((first, last) -> last)
            .map(line -> " (" + line.strip() + ")")
            .orElse("");
  }

  private String submit(SlurmWorker.JobArray array) {
    String assignments = Json.stored(array);
    String name = "array-" + Storage.digest(assignments);
    Storage.write(folder.resolve(name + ".json"), assignments);
    List<String> java = new ArrayList<>();
    java.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.matches("-X.*|--enable-native-access.*|--sun-misc.*"))
        .filter(option -> !option.contains("SharedArchive"))
        .forEach(java::add);
    java.addAll(List.of("-cp", System.getProperty("java.class.path"), SlurmWorker.class.getName()));
    java.add(folder.resolve(name + ".json").toString());
    String command = java.stream().map(CommandLineText::quoted).collect(Collectors.joining(" "));
    Path script = folder.resolve(name + ".sh");
    Storage.write(
        script,
        "#!/bin/sh\ncd %s || exit\nexec %s \"$SLURM_ARRAY_TASK_ID\"\n"
            .formatted(CommandLineText.quoted(Path.of("").toAbsolutePath().toString()), command));
    List<String> words = new ArrayList<>(List.of("sbatch", "--parsable", "--job-name=luxrig"));
    words.addAll(List.of("--array=0-" + (array.assignments().size() - 1), "--output=" + logs()));
    words.addAll(request.options);
    words.add(script.toAbsolutePath().toString());
    String answer = call(words);
    Matcher id = Pattern.compile("(?m)^(\\d+)(;.*)?$").matcher(answer);
    if (!id.find()) {
      throw new RigException(
          "sbatch gave no job number, but '" + answer.strip() + "'; check that it works by itself");
    }
    return id.group(1);
  }

  /**
   * Slurm reads a percent sign in this path as a pattern, and after a backslash reads no pattern at
   * all.
   */
  private String logs() {
    String path = folder.toAbsolutePath().toString();
    return path.contains("\\") ? "/dev/null" : path.replace("%", "%%") + "/%A_%a.log";
  }

  private void await(String id, List<SlurmWorker.Assignment> assignments, Progress progress) {
    Runnable cancel = () -> attempt(List.of("scancel", id));
    Thread hook = new Thread(cancel);
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      long began = System.nanoTime();
      for (long done = 0;
          done < assignments.size() && isQueued(id);
          done = assignments.stream().filter(this::isDone).count()) {
        progress.update(
            "Slurm job " + id + ", of " + assignments.size() + " task(s)",
            (double) done / assignments.size());
        Thread.sleep(Math.min(LONGEST_POLL_MILLIS, 500 + (System.nanoTime() - began) / 20_000_000));
      }
    } catch (InterruptedException e) {
      cancel.run();
      Thread.currentThread().interrupt();
      throw new RigException("Slurm job " + id + " was cancelled", e);
    } finally {
      RunFolder.unhook(hook);
    }
  }

  /** Whether a job is still queued. If the controller does not answer, it is assumed to be. */
  private static boolean isQueued(String id) {
    ShellResult answer = attempt(List.of("squeue", "--noheader", "--format=%i", "--jobs=" + id));
    return answer.code == 0 ? !answer.text.isBlank() : !answer.text.contains("Invalid job id");
  }

  private record ShellResult(int code, String text) {}

  private static String call(List<String> words) {
    ShellResult answer = attempt(words);
    if (answer.code != 0) {
      throw new InputException(
          "%s refused: %s. Check the experiment's [slurm], and that 'sinfo' answers"
              .formatted(words.get(0), answer.text.strip().replace('\n', ' ')));
    }
    return answer.text;
  }

  private static ShellResult attempt(List<String> words) {
    try {
      Process process = new ProcessBuilder(words).redirectErrorStream(true).start();
      process.getOutputStream().close();
      String text = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return new ShellResult(process.onExit().join().exitValue(), text);
    } catch (IOException e) {
      throw new InputException(
          "--on slurm: "
              + words.get(0)
              + " cannot be started; run this where Slurm's commands are on the PATH, or leave out"
              + " --on",
          e);
    }
  }
}
