package org.luxrig.lab;

import java.nio.file.Path;
import java.util.BitSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.rig.Capture;
import org.luxrig.run.Captures;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.KeptCapture;
import org.luxrig.run.Ledger;
import org.luxrig.run.RunFolder;
import org.luxrig.run.StopRule;

/** One task's place in a run's ledger. Without a run it remembers nothing. */
final class Journal {
  static final Journal NONE = new Journal(null, null, "");

  /** This much work can be lost, and a commit that often costs nothing that shows. */
  private static final long COMMIT_NANOS = 1_000_000_000;

  private final @Nullable Path folder;
  private final @Nullable Ledger ledger;
  private final String task;
  private long committed = System.nanoTime();

  Journal(@Nullable Path folder, @Nullable Ledger ledger, String task) {
    this.folder = folder;
    this.ledger = ledger;
    this.task = task;
  }

  String task() {
    return task;
  }

  boolean remembers() {
    return ledger != null;
  }

  Path folder() {
    return Objects.requireNonNull(folder);
  }

  /** The place of other work in the same run. */
  Journal of(String otherTask) {
    return new Journal(folder, ledger, otherTask);
  }

  Journal part(String name) {
    return of(task + "-" + name);
  }

  <T extends Record> Optional<T> result(Class<T> type) {
    return ledger == null ? Optional.empty() : ledger.result(task, type);
  }

  /** Records a result, with everything that was noted before it. */
  <T extends Record> T finish(T result) {
    if (ledger != null) {
      ledger.setResult(task, result, Version.current());
      ledger.commit();
    }
    return result;
  }

  ErrorCounter.Checkpoint checkpoint(StopRule rule) {
    return ledger == null ? ErrorCounter.Checkpoint.START : ledger.checkpoint(task, rule);
  }

  /**
   * Saves a count now and then. One that meets its rule may end in a short burst, so none goes on
   * from there.
   */
  void reached(ErrorCounter.Checkpoint count, StopRule rule) {
    if (System.nanoTime() - committed > COMMIT_NANOS && !rule.isMetBy(count.tally())) {
      save(count);
    }
  }

  void save(ErrorCounter.Checkpoint count) {
    if (ledger != null) {
      ledger.addCheckpoint(task, count);
      ledger.commit();
      committed = System.nanoTime();
    }
  }

  /** Forgets a count over a rig, and its captures. */
  void clear() {
    if (ledger != null) {
      ledger.clearCount(task);
      ledger.commit();
      RunFolder.deleteAll(folder().resolve("captures").resolve(task), any -> true);
    }
  }

  double meanMisfit() {
    return ledger == null ? 1 : ledger.meanMisfit(task);
  }

  void played(long number, ErrorCounter.Burst burst, Captures captures, double sampleRateHz) {
    if (ledger == null) {
      return;
    }
    Capture capture = burst.arrival().capture();
    BitSet bits = new BitSet();
    KeptCapture kept = null;
    if (capture != null && captures.keeps(burst.tally())) {
      kept = keep(String.format(Locale.ROOT, "burst-%06d", number), capture, sampleRateHz);
      IntStream.range(0, burst.bits().length).filter(i -> burst.bits()[i] == 1).forEach(bits::set);
    }
    ledger.addBurst(
        task,
        new Ledger.Played(
            number,
            (int) burst.tally().frames(),
            burst.tally().frameErrors(),
            burst.arrival().misfit(),
            kept,
            bits.toByteArray()));
  }

  KeptCapture keep(String name, Capture capture, double sampleRateHz) {
    return KeptCapture.write(folder(), task + "/" + name, capture, sampleRateHz);
  }

  String keep(byte[] content, String extension) {
    return RunFolder.keep(folder(), stream -> stream.write(content), extension);
  }
}
