package org.luxrig.lab;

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
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;

/**
 * Hands simulations and training to a cluster as job arrays. The tasks talk through files in the
 * run's folder, and only this process touches the ledger. It leaves each point one burst short of
 * its end, so that the local run finishes it as it would any other.
 */
final class Slurm {
  static final List<String> KEYS =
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
  record Request(List<String> options, double limitSeconds, int cpus, int tasks, int retries) {
    static Request read(Settings settings) {
      String time = settings.has("slurm.time") ? settings.word("slurm.time") : "1:00:00";
      Matcher parts = TIME.matcher(time);
      if (!parts.matches() || seconds(parts) == 0) {
        throw settings.error(
            "slurm.time", "is " + time + ", but must be minutes, HOURS:MM:SS or DAYS-HOURS");
      }
      int cpus = settings.integer("slurm.cpus", 1, 1, 1024);
      List<String> options = new ArrayList<>(List.of("--time=" + time, "--cpus-per-task=" + cpus));
      Map.of(
              "slurm.partition",
              "--partition=",
              "slurm.account",
              "--account=",
              "slurm.memory",
              "--mem=")
          .forEach(
              (key, flag) -> {
                if (settings.has(key)) {
                  options.add(flag + settings.word(key));
                }
              });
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

    /** How long a task counts for before it hands in what it has. */
    double workSeconds() {
      return Math.max(5, 0.8 * limitSeconds - 20);
    }
  }

  private final Request request;
  private final Path run;
  private final Path folder;

  Slurm(Request request, Path run) {
    this.request = request;
    this.run = run;
    folder = run.resolve("slurm");
    call(List.of("sbatch", "--version"));
  }

  /** Works in rounds until every point is near its end and every model is made. */
  void work(List<Course.Item> items, Inputs inputs, Runner runner, Job job) {
    Map<String, Share> shares = new LinkedHashMap<>();
    items.stream()
        .map(item -> new Share(item, runner, folder))
        .forEach(share -> shares.putIfAbsent(share.name(), share));
    int failedRounds = 0;
    for (List<Share> open = unfinished(shares.values()); !open.isEmpty(); open = unfinished(open)) {
      int width = Math.max(1, request.tasks / open.size());
      List<SlurmTask.Order> orders =
          open.stream()
              .flatMap(share -> share.orders(width, request.workSeconds()).stream())
              .limit(LARGEST_ARRAY)
              .toList();
      String id =
          submit(
              new SlurmTask.Batch(
                  run.toString(),
                  inputs.base().toString(),
                  inputs.products(),
                  request.cpus,
                  request.workSeconds(),
                  orders));
      await(id, orders, job.progress());
      int[] failed =
          IntStream.range(0, orders.size()).filter(i -> !isDone(orders.get(i))).toArray();
      failedRounds = failed.length == 0 ? 0 : failedRounds + 1;
      if (failed.length > 0) {
        Path log = folder.resolve(id + "_" + failed[0] + ".log");
        String problem =
            "%d of the %d tasks of Slurm job %s failed%s"
                .formatted(failed.length, orders.size(), id, lastWords(log));
        if (failedRounds > request.retries) {
          unfinished(open);
          throw new RigException(
              problem
                  + ", after "
                  + request.retries
                  + " retries. See "
                  + log
                  + ", and check slurm.time, slurm.memory, and that the nodes see this folder and"
                  + " this Java");
        }
        job.progress().warn(problem + "; they are submitted again");
      }
    }
    RunFolder.deleteAll(folder, file -> file.toString().endsWith(SlurmTask.RESULT));
  }

  private static List<Share> unfinished(Collection<Share> shares) {
    return shares.stream().filter(share -> !share.merge()).toList();
  }

  private boolean isDone(SlurmTask.Order order) {
    return Files.exists(folder.resolve(order.result()));
  }

  private static String lastWords(Path log) {
    return !Files.isRegularFile(log)
        ? ""
        : new String(Storage.read(log), StandardCharsets.UTF_8)
            .lines()
            .filter(line -> !line.isBlank())
            .reduce((first, last) -> last)
            .map(line -> " (" + line.strip() + ")")
            .orElse("");
  }

  private String submit(SlurmTask.Batch batch) {
    String orders = Json.stored(batch);
    String name = "array-" + Storage.digest(orders);
    Storage.write(folder.resolve(name + ".json"), orders);
    Stream<String> options =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(
                option ->
                    option.matches("-X.*|--enable-native-access.*|--sun-misc.*")
                        && !option.contains("SharedArchive"));
    String command =
        Stream.of(
                Stream.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()),
                options,
                Stream.of(
                    "-cp",
                    System.getProperty("java.class.path"),
                    SlurmTask.class.getName(),
                    folder.resolve(name + ".json").toString()))
            .flatMap(words -> words)
            .map(CommandLineText::quoted)
            .collect(Collectors.joining(" "));
    Path script = folder.resolve(name + ".sh");
    Storage.write(
        script,
        "#!/bin/sh\ncd %s || exit\nexec %s \"$SLURM_ARRAY_TASK_ID\"\n"
            .formatted(CommandLineText.quoted(Path.of("").toAbsolutePath().toString()), command));
    List<String> words =
        new ArrayList<>(
            List.of(
                "sbatch",
                "--parsable",
                "--job-name=luxrig",
                "--array=0-" + (batch.orders().size() - 1),
                "--output=" + logs()));
    words.addAll(request.options);
    words.add(script.toAbsolutePath().toString());
    String answer = call(words);
    return answer
        .lines()
        .filter(line -> line.matches("\\d+(;.*)?"))
        .map(line -> line.replaceFirst(";.*", ""))
        .findFirst()
        .orElseThrow(
            () ->
                new RigException(
                    "sbatch gave no job number, but '"
                        + answer.strip()
                        + "'; check that it works by itself"));
  }

  /**
   * Slurm reads a percent sign in this path as a pattern, and after a backslash reads no pattern at
   * all.
   */
  private String logs() {
    String path = folder.toAbsolutePath().toString();
    return path.contains("\\") ? "/dev/null" : path.replace("%", "%%") + "/%A_%a.log";
  }

  private void await(String id, List<SlurmTask.Order> orders, Progress progress) {
    Runnable cancel = () -> attempt(List.of("scancel", id));
    Thread hook = new Thread(cancel);
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      long began = System.nanoTime();
      for (long done = 0;
          done < orders.size() && isQueued(id);
          done = orders.stream().filter(this::isDone).count()) {
        progress.update(
            "Slurm job " + id + ", of " + orders.size() + " task(s)",
            (double) done / orders.size());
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

  /** A controller that does not answer for a while has not lost the job. */
  private static boolean isQueued(String id) {
    Answer answer = attempt(List.of("squeue", "--noheader", "--format=%i", "--jobs=" + id));
    return answer.code == 0 ? !answer.text.isBlank() : !answer.text.contains("Invalid job id");
  }

  private record Answer(int code, String text) {}

  private static String call(List<String> words) {
    Answer answer = attempt(words);
    if (answer.code != 0) {
      throw new InputException(
          words.get(0)
              + " refused: "
              + answer.text.strip().replace('\n', ' ')
              + ". Check the experiment's [slurm], and that 'sinfo' answers");
    }
    return answer.text;
  }

  private static Answer attempt(List<String> words) {
    try {
      Process process = new ProcessBuilder(words).redirectErrorStream(true).start();
      process.getOutputStream().close();
      String text = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return new Answer(process.onExit().join().exitValue(), text);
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
