package org.luxrig.web;

import io.javalin.http.NotFoundResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.lab.Results;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;

/**
 * The runs and the models that the page may open. The page picks from these lists, so nothing that
 * it sends is ever used as a path.
 *
 * @param first the scheme that the bench was started with, which its owner chose and may be any
 *     file
 */
record OpenableFiles(Path folder, String first) {
  private static final int DEPTH = 3;
  private static final int MOST_ENTRIES = 20_000;
  private static final List<String> SUGGESTED =
      List.of(
          "vlcnet-factory-d6",
          "ook",
          "ook:line=manchester",
          "ook:line=4b6b",
          "ook:line=4b6b,fec=rs-15-11",
          "vppm:line=4b6b,dimming=0.3",
          "csnet-4b6b-cnn",
          "cwc:k=12,n=20,m=8",
          "pam:m=4",
          "dco-ofdm:m=4",
          "aco-ofdm:m=16",
          "laco-ofdm:m=4",
          "oofdmnet-awgn-m2",
          "oofdmnet-awgn-m4");

  /**
   * Finds folders and files, by their relative names. Symbolic links, hidden folders and the
   * contents of runs are skipped.
   */
  private Map<String, Path> entries() {
    Map<String, Path> found = new TreeMap<>(Map.of(".", folder));
    Deque<Path> waiting = new ArrayDeque<>(List.of(folder));
    while (!waiting.isEmpty() && found.size() < MOST_ENTRIES) {
      Path parent = waiting.remove();
      for (String name : Objects.requireNonNullElse(parent.toFile().list(), new String[0])) {
        Path entry = parent.resolve(name);
        Path place = folder.relativize(entry);
        if (!name.startsWith(".") && !Files.isSymbolicLink(entry)) {
          found.put(place.toString(), entry);
          if (place.getNameCount() < DEPTH
              && Files.isDirectory(entry)
              && !RunFolder.OWN_NAMES.contains(name)) {
            waiting.add(entry);
          }
        }
      }
    }
    return found;
  }

  private static boolean isRun(Path entry) {
    return Files.isDirectory(entry)
        && Files.isReadable(entry.resolve("run.json"))
        && RunFolder.OWN_NAMES.stream().map(entry::resolve).noneMatch(Files::isSymbolicLink)
        && RunFolder.isRun(entry);
  }

  /** The runs, the newest first. */
  List<Json> runs() {
    return entries().entrySet().stream()
        .filter(entry -> isRun(entry.getValue()))
        .sorted(Comparator.comparingLong(entry -> -changed(entry.getValue())))
        .map(
            entry ->
                Results.describe(entry.getValue())
                    .put("name", entry.getKey())
                    .put("changed", Instant.ofEpochMilli(changed(entry.getValue())).toString()))
        .toList();
  }

  private static long changed(Path run) {
    return run.resolve("ledger.sqlite").toFile().lastModified();
  }

  List<Path> runs(List<String> names) {
    Map<String, Path> entries = entries();
    return names.stream()
        .map(
            name ->
                Optional.ofNullable(entries.get(name))
                    .filter(OpenableFiles::isRun)
                    .orElseThrow(
                        () -> new NotFoundResponse("there is no such run in the runs folder")))
        .toList();
  }

  List<String> schemes() {
    return Stream.of(
            Stream.of(first),
            SUGGESTED.stream(),
            entries().keySet().stream().filter(name -> name.endsWith(".model")))
        .flatMap(names -> names)
        .distinct()
        .toList();
  }

  /** Opens one of {@link #schemes}, or any spec that names no file. */
  Scheme open(String name) {
    Path model = name.endsWith(".model") && !name.equals(first) ? entries().get(name) : null;
    if (model != null) {
      return Schemes.open(model.toAbsolutePath().toString());
    }
    // In a spec, a slash occurs only in a code rate and a dot only in a number. Anything else could
    // be a path.
    boolean plain =
        name.replaceAll("cc-\\d/\\d|=\\d*\\.\\d+(?=,|$)", "").matches("[\\w:=,+-]+")
            && Stream.concat(Stream.of(name), Stream.of(name.split("[:=,]", -1)))
                .noneMatch(Storage::isFile);
    if (!plain && !name.equals(first)) {
      throw new InputException(
          "give a spec such as ook:line=4b6b, a shipped model, or a model in the runs folder. For"
              + " any other file, start with --scheme");
    }
    return Schemes.open(name);
  }
}
