package org.luxrig.internal.experiment;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.SeriesWriter;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.internal.measure.SchemeFiles;
import org.luxrig.rig.RigFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;

/** Resolves the names in an experiment to outputs of earlier steps, or to files beside it. */
public final class ExperimentInputs {
  /** Larger inputs are recordings, which a run names by their digest but does not copy. */
  private static final long MOST_COPIED_BYTES = 1 << 26;

  /**
   * A model or a calibration that a step makes.
   *
   * @param aliases the names of all of its step's outputs together
   * @param receivers a model's, or none if they are not known
   * @param file null until it is made
   */
  public record StepOutput(
      int step,
      String name,
      List<String> aliases,
      boolean isModel,
      List<String> receivers,
      @Nullable String file) {
    StepOutput at(Path made) {
      return new StepOutput(step, name, aliases, isModel, receivers, made.toString());
    }
  }

  private final Path base;
  private final Map<String, StepOutput> outputs = new LinkedHashMap<>();
  private final Set<Path> read = new LinkedHashSet<>();
  private final Map<String, Scheme> opened = new HashMap<>();

  /** Looks for files in {@code base}, and then in the working folder. */
  public ExperimentInputs(Path base) {
    this.base = base;
  }

  public Path base() {
    return base;
  }

  public List<StepOutput> outputs() {
    return List.copyOf(outputs.values());
  }

  public void declare(StepOutput output) {
    outputs.put(output.name, output);
  }

  /** What an earlier step than this one makes under a name. */
  Optional<StepOutput> output(int step, String name) {
    return Optional.ofNullable(outputs.get(name)).filter(output -> output.step < step);
  }

  /** Expands the name of a step with several outputs into the name of each. */
  List<String> expand(int step, String name) {
    Function<StepOutput, String> substitute =
        one -> SchemeFiles.mapFiles(name, part -> one.aliases.contains(part) ? one.name : part);
    Stream<StepOutput> earlier = outputs.values().stream().filter(output -> output.step < step);
    List<String> members =
        earlier.map(substitute).filter(member -> !member.equals(name)).distinct().toList();
    return members.isEmpty() ? List.of(name) : members;
  }

  /** The path that a name stands for, or else the name. */
  String resolve(int step, String name) {
    Optional<StepOutput> output = output(step, name);
    if (output.isPresent()) {
      return Objects.requireNonNullElse(output.get().file, name);
    }
    try {
      Optional<Path> found =
          Stream.of(base.resolve(name), Path.of(name)).filter(Files::isRegularFile).findFirst();
      found.ifPresent(
          file ->
              SeriesWriter.filesOf(file).stream().filter(Files::isRegularFile).forEach(read::add));
      return found.filter(path -> !path.equals(Path.of(name))).map(Path::toString).orElse(name);
    } catch (InvalidPathException e) {
      return name;
    }
  }

  Scheme open(String source) {
    return opened.computeIfAbsent(source, Schemes::open);
  }

  void note(List<Path> files) {
    read.addAll(files);
  }

  /** Refuses an output that cannot be written, or would replace an input. */
  Path checkedOutput(Path output) {
    Storage.checkWritable(output);
    read.forEach(input -> Storage.checkDistinct(output, input));
    return output;
  }

  /** The same as {@link #digest}, with both halves of a SigMF recording. */
  static String digestOfAll(String name) {
    return Storage.isFile(name)
        ? SeriesWriter.filesOf(Path.of(name)).stream()
            .map(file -> digest(file.toString()))
            .collect(Collectors.joining())
        : name;
  }

  /** The hash of a file's content, or the name itself if there is no such file. */
  static String digest(String name) {
    return Storage.isFile(name) ? Storage.digest(Storage.contentOf(Path.of(name))) : name;
  }

  /** Changes with a rig's values and with the files that it names, but not with its comments. */
  public static String identity(String name, RigFile rig) {
    Settings settings = rig.settings();
    Path own = Storage.isFile(settings.source()) ? Path.of(settings.source()) : null;
    return Stream.concat(
            Stream.of(name, settings.toString()),
            rig.files().stream()
                .filter(file -> !file.equals(own))
                .map(file -> digest(file.toString())))
        .collect(Collectors.joining("\n"));
  }

  /**
   * Copies what was read into a run. What lay beside the experiment keeps its place, so the copy
   * runs too.
   */
  void copyTo(Path folder) {
    Path home = base.toAbsolutePath().normalize();
    for (Path file : read) {
      Path whole = file.toAbsolutePath().normalize();
      Path place =
          whole.startsWith(home)
              ? home.relativize(whole)
              : Path.of("elsewhere", digest(file.toString()) + "-" + whole.getFileName());
      if (file.toFile().length() <= MOST_COPIED_BYTES) {
        copy(file, folder.resolve(place));
      }
    }
  }

  /** Copies a file, unless the copy is there already. */
  public static void copy(Path from, Path to) {
    if (!digest(from.toString()).equals(digest(to.toString()))) {
      Storage.write(to, Storage.contentOf(from));
    }
  }
}
