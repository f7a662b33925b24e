package org.luxrig.internal.results;

import java.nio.file.Path;
import java.util.BitSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.lab.Version;
import org.luxrig.rig.Capture;
import org.luxrig.run.Captures;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.KeptCapture;
import org.luxrig.run.Ledger;
import org.luxrig.run.RunFolder;
import org.luxrig.run.StopRule;
import org.luxrig.run.Timeline;

/** One task's result, checkpoints and bursts in a run's ledger. Without a run it saves nothing. */
public final class TaskLedger {
  public static final TaskLedger NONE = new TaskLedger(null, null, "");

  /** A crash loses at most this much work. Committing this often costs no measurable time. */
  private static final long COMMIT_NANOS = 1_000_000_000;

  private static final String TIMELINE = "timeline";

  private final @Nullable Path folder;
  private final @Nullable Ledger ledger;
  private final String task;
  private long committed = System.nanoTime();

  public TaskLedger(@Nullable Path folder, @Nullable Ledger ledger, String task) {
    this.folder = folder;
    this.ledger = ledger;
    this.task = task;
  }

  public String task() {
    return task;
  }

  public boolean isPersistent() {
    return ledger != null;
  }

  public Path folder() {
    return Objects.requireNonNull(folder);
  }

  /** The entries of another task in the same run. */
  public TaskLedger forTask(String otherTask) {
    return new TaskLedger(folder, ledger, otherTask);
  }

  public TaskLedger part(String name) {
    return forTask(task + "-" + name);
  }

  public <T extends Record> Optional<T> result(Class<T> type) {
    return ledger == null ? Optional.empty() : ledger.result(task, type);
  }

  /** Records a result, with everything that was noted before it. */
  public <T extends Record> T saveResult(T result) {
    if (ledger != null) {
      ledger.setResult(task, result, Version.current());
      ledger.commit();
    }
    return result;
  }

  public ErrorCounter.Checkpoint checkpoint(StopRule rule) {
    return ledger == null ? ErrorCounter.Checkpoint.START : ledger.checkpoint(task, rule);
  }

  /**
   * Saves a checkpoint about once a second. A finished count is not saved, because its last burst
   * may be short and a longer count could not go on from it.
   */
  public void saveIfDue(ErrorCounter.Checkpoint count, StopRule rule) {
    if (isDue() && !rule.isMetBy(count.tally())) {
      save(count);
    }
  }

  public boolean isDue() {
    return System.nanoTime() - committed > COMMIT_NANOS;
  }

  /** Saves a checkpoint of a count on a rig, with its timeline so far. */
  public void save(ErrorCounter.Checkpoint count, Timeline timeline) {
    if (ledger != null) {
      ledger.setResult(part(TIMELINE).task, timeline, Version.current());
    }
    save(count);
  }

  /** The timeline that was saved last. */
  public Timeline timeline() {
    return part(TIMELINE).result(Timeline.class).orElse(Timeline.EMPTY);
  }

  public void save(ErrorCounter.Checkpoint count) {
    if (ledger != null) {
      ledger.addCheckpoint(task, count);
      ledger.commit();
      committed = System.nanoTime();
    }
  }

  /** Forgets a count over a rig, and its captures. */
  public void clear() {
    if (ledger != null) {
      ledger.clearCount(task);
      ledger.commit();
      RunFolder.deleteAll(folder().resolve("captures").resolve(task), any -> true);
    }
  }

  public double meanMisfit() {
    return ledger == null ? 1 : ledger.meanMisfit(task);
  }

  public void saveBurst(
      long number, ErrorCounter.Burst burst, Captures captures, double sampleRateHz) {
    if (ledger == null) {
      return;
    }
    Capture capture = burst.arrival().capture();
    BitSet bits = new BitSet();
    KeptCapture kept = null;
    if (capture != null && captures.keeps(burst.tally())) {
      kept = store(String.format(Locale.ROOT, "burst-%06d", number), capture, sampleRateHz);
      IntStream.range(0, burst.bits().length).filter(i -> burst.bits()[i] == 1).forEach(bits::set);
    }
    int frames = (int) burst.tally().frames();
    long errors = burst.tally().frameErrors();
    double misfit = burst.arrival().misfit();
    ledger.addBurst(
        task, new Ledger.Played(number, frames, errors, misfit, kept, bits.toByteArray()));
  }

  public KeptCapture store(String name, Capture capture, double sampleRateHz) {
    return KeptCapture.write(folder(), task + "/" + name, capture, sampleRateHz);
  }

  public String store(byte[] content, String extension) {
    return RunFolder.keep(folder(), stream -> stream.write(content), extension);
  }
}
