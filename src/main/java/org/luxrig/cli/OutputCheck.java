package org.luxrig.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.format.SeriesWriter;
import org.luxrig.format.Storage;
import org.luxrig.internal.measure.SchemeFiles;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.rig.RigFile;

/** Refuses, before any work, an output that would replace one of the command's inputs. */
final class OutputCheck {
  private static final Set<String> OUTPUTS = Set.of("out", "report");

  /** The labels of the text flags whose value is a file, or has files among its keys. */
  private static final Set<String> NAMING_FILES =
      Set.of("SCHEME", "MODEL", "RIG", "CHANNEL", "EXPERIMENT");

  private OutputCheck() {}

  static void of(Arguments given, FlagGroup group) {
    List<Flag<?>> flags = group.flags().stream().filter(given::has).toList();
    for (Flag<?> output : flags) {
      if (OUTPUTS.contains(output.key()) && given.get(output) instanceof Path out) {
        for (Path file : SeriesWriter.filesOf(out).stream().filter(Files::isRegularFile).toList()) {
          flags.stream()
              .filter(flag -> !OUTPUTS.contains(flag.key()))
              .flatMap(flag -> filesOf(flag, given.get(flag)))
              .flatMap(input -> SeriesWriter.filesOf(input).stream())
              .forEach(input -> Storage.checkDistinct(file, input));
        }
      }
    }
  }

  private static Stream<Path> filesOf(Flag<?> flag, Object value) {
    if (value instanceof List<?> items) {
      return items.stream().flatMap(item -> filesOf(flag, item));
    }
    if (value instanceof Path path) {
      return Files.isDirectory(path) ? inRun(path) : Stream.of(path);
    }
    if (!(value instanceof String name && NAMING_FILES.contains(flag.label()))) {
      return Stream.empty();
    }
    List<Path> files = new ArrayList<>();
    SchemeFiles.mapFiles(
        name,
        part -> {
          if (Storage.isFile(part)) {
            files.add(Path.of(part));
          }
          return part;
        });
    if (flag.label().equals("RIG") && !files.isEmpty()) {
      files.addAll(namedBy(name));
    }
    return files.stream();
  }

  /** What a run holds that cannot be made again: its ledger, its captures and its copied files. */
  private static Stream<Path> inRun(Path folder) {
    if (!Files.exists(folder.resolve("run.json"))) {
      return Stream.empty();
    }
    try (Stream<Path> all = Files.walk(folder)) {
      return all
          .filter(
              file ->
                  folder
                      .relativize(file)
                      .toString()
                      .matches("run\\.json|ledger\\..*|(captures|files)\\W.*"))
          .toList()
          .stream();
    } catch (IOException e) {
      throw new InputException(folder + ": cannot be read (" + e.getMessage() + ")", e);
    }
  }

  /** The files that a rig file names, such as its halves and its room. */
  private static List<Path> namedBy(String rig) {
    RigFile file = RigFile.load(rig);
    Objects.requireNonNull(file.prepare());
    return file.files();
  }
}
