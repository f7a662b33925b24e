package org.luxrig.run;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;

/** The folder of a run. Many processes may open it to read, and only one to write. */
public final class RunFolder implements AutoCloseable {
  public static final String REPORT = "report.html";
  public static final String RESULTS = "results.csv";
  public static final String FIGURES = "figures";
  private static final List<String> REPORTED = List.of(REPORT, RESULTS, FIGURES);
  private static final String MANIFEST = "run.json";
  private static final String LEDGER = "ledger.sqlite";
  private static final String LOCK = "run.lock";
  private static final String FORMAT = "luxrig-run";

  /** Version 2 adds fields to the results in the ledger. */
  private static final int VERSION = 2;

  /** Everything that a run may write at the top of its folder, but for its steps' outputs. */
  public static final List<String> OWN_NAMES =
      List.of(
          MANIFEST,
          LEDGER,
          LEDGER + "-journal",
          LOCK,
          REPORT,
          RESULTS,
          FIGURES,
          "captures",
          "earlier",
          "files",
          "inputs",
          "slurm");

  /**
   * The lock files that this process holds. On POSIX, closing a second channel to such a file would
   * release the lock.
   */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  /**
   * The kind of command that created a run. One kind never reuses another's folder, whose results
   * would be lost.
   */
  public enum Maker {
    EXPERIMENT,
    /** A command that counts errors. Its folder may hold other files too. */
    COMMAND,
    REPLAY,
    /** The rounds of a training on a rig, until it has finished. */
    TRAINING
  }

  private final Path path;
  private final Ledger ledger;
  private final Runnable release;

  private RunFolder(Path path, Ledger ledger, Runnable release) {
    this.path = path;
    this.ledger = ledger;
    this.release = release;
  }

  public static boolean isRun(Path folder) {
    Path manifest = folder.resolve(MANIFEST);
    return Files.isRegularFile(manifest)
        && new String(Storage.read(manifest), StandardCharsets.ISO_8859_1)
            .contains('"' + FORMAT + '"');
  }

  public static RunFolder read(Path folder) {
    if (!isRun(folder)) {
      throw new InputException(
          folder
              + (Files.exists(folder)
                  ? ": not a run, since it has no " + MANIFEST + " of luxrig's"
                  : ": no such folder")
              + "; name the --out of run, measure, simulate or demo");
    }
    manifest(folder);
    if (!Files.isRegularFile(folder.resolve(LEDGER))) {
      throw new InputException(
          folder + ": has no " + LEDGER + ", so no results; run it again, or restore that file");
    }
    return new RunFolder(folder, new Ledger(folder.resolve(LEDGER), false), () -> {});
  }

  private static Settings manifest(Path folder) {
    return Settings.json(
        folder.resolve(MANIFEST).toString(),
        Storage.read(folder.resolve(MANIFEST)),
        FORMAT,
        VERSION);
  }

  /**
   * Creates a run's folder, or reopens it to resume, and locks it.
   *
   * @param manifest what to record of the run's settings
   */
  public static RunFolder claim(Path folder, Maker maker, Json manifest) {
    Storage.checkWritable(folder.resolve(MANIFEST));
    boolean wasRun = isRun(folder);
    String own = maker.name().toLowerCase(Locale.ROOT);
    String earlier = wasRun ? manifest(folder).text("maker") : own;
    if (!earlier.equals(own)) {
      throw new InputException(
          "%s: holds the run of %s%s, whose results would be lost; name another folder"
              .formatted(folder, earlier.startsWith("e") ? "an " : "a ", earlier));
    }
    if (!wasRun && Files.exists(folder)) {
      checkFree(folder, maker == Maker.COMMAND);
    }
    Runnable unlock = lock(folder);
    try {
      Storage.write(
          folder.resolve(MANIFEST),
          new Json()
                  .put("format", FORMAT)
                  .put("version", VERSION)
                  .put("maker", own)
                  .putAll(manifest)
              + "\n");
      if (wasRun) {
        deleteAll(folder, Storage::isDraft);
      }
      Ledger ledger = new Ledger(folder.resolve(LEDGER), true);
      Thread freeze = new Thread(ledger::freeze);
      Runtime.getRuntime().addShutdownHook(freeze);
      return new RunFolder(
          folder,
          ledger,
          () -> {
            unlock.run();
            unhook(freeze);
          });
    } catch (InputException e) {
      unlock.run();
      throw e;
    }
  }

  /** Removes a shutdown hook, unless the program is already exiting. */
  public static void unhook(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException ending) {
      // The hook is already running.
    }
  }

  /** Refuses a folder in which a report would replace anything but an earlier report. */
  public static void checkFreeForReport(Path folder) {
    Storage.checkWritable(folder.resolve(REPORT));
    if (isRun(folder)) {
      throw new InputException(
          folder + ": this is a run, whose own report would be lost; choose another --out");
    }
    if (Files.exists(folder)) {
      checkFree(folder, true);
    }
  }

  private static void checkFree(Path folder, boolean shared) {
    Path report = folder.resolve(REPORT);
    boolean ownReport =
        Files.isRegularFile(report)
            && new String(Storage.read(report), StandardCharsets.ISO_8859_1)
                .contains("<title>luxrig");
    for (Path entry : entries(folder)) {
      String name = String.valueOf(entry.getFileName());
      boolean spare =
          name.equals(LOCK)
              || Storage.isDraft(entry)
              || (shared && (!OWN_NAMES.contains(name) || (ownReport && REPORTED.contains(name))));
      if (!spare) {
        throw new InputException(
            ("%s: holds %s and is not a run, so nothing is written there; name a new or empty"
                    + " folder")
                .formatted(folder, name));
      }
    }
  }

  private static List<Path> entries(Path folder) {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.sorted().toList();
    } catch (IOException e) {
      throw new InputException(folder + ": cannot be read (" + e.getMessage() + ")", e);
    }
  }

  /** Locks the folder. The system releases the lock when the process ends, even if it is killed. */
  private static Runnable lock(Path folder) {
    InputException busy =
        new InputException(
            folder
                + ": another luxrig is working in this folder; wait for it or stop it, or name"
                + " another folder");
    try {
      Path real = Files.createDirectories(folder.toAbsolutePath().normalize()).toRealPath();
      if (HELD.contains(real)) {
        throw busy;
      }
      FileChannel channel =
          FileChannel.open(real.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (channel.tryLock() == null) {
        channel.close();
        throw busy;
      }
      HELD.add(real);
      return () -> {
        try {
          channel.close();
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        } finally {
          HELD.remove(real);
        }
      };
    } catch (IOException e) {
      throw new InputException(
          "%s: cannot be written or locked (%s); free some space, or name another folder"
              .formatted(folder, e.getMessage()),
          e);
    }
  }

  /**
   * Resolves a file name from the ledger. A run may come from anyone, so a name outside the folder
   * is refused.
   */
  public static Path within(Path folder, String name) {
    if (!name.matches("\\w[\\w.-]*(/\\w[\\w.-]*)*")) {
      throw new InputException(
          folder + ": damaged, since it names a file outside itself; restore it from a copy");
    }
    return folder.resolve(name);
  }

  /** Stores content under a name derived from its hash, and returns that name. */
  public static String keep(Path folder, Storage.Content content, String extension) {
    String name = "files/" + Storage.digest(content) + extension;
    Storage.write(folder.resolve(name), content);
    return name;
  }

  /** Deletes what matches in a folder, the deepest first. Links are not followed. */
  public static void deleteAll(Path folder, Predicate<Path> unwanted) {
    try (Stream<Path> all = Files.exists(folder) ? Files.walk(folder) : Stream.empty()) {
      for (Path path : all.filter(unwanted).sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    } catch (IOException | UncheckedIOException e) {
      throw new InputException(
          folder + ": cannot be tidied (" + e.getMessage() + "); check that you may write there",
          e);
    }
  }

  public Path path() {
    return path;
  }

  public Ledger ledger() {
    return ledger;
  }

  /** Whether any work was ever committed. */
  public static boolean hasWork(Path folder) {
    try (RunFolder run = read(folder)) {
      return run.ledger.hasWork();
    }
  }

  /** Deletes the files of a run that finished no work, and its folder if that leaves it empty. */
  public static void discard(Path folder) {
    OWN_NAMES.stream()
        .filter(name -> !REPORTED.contains(name))
        .forEach(name -> deleteAll(folder.resolve(name), any -> true));
    if (entries(folder).isEmpty()) {
      deleteAll(folder, any -> true);
    }
  }

  @Override
  public void close() {
    try {
      ledger.close();
    } finally {
      release.run();
    }
  }
}
