package org.luxrig.lab;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.run.ErrorCounter;

/**
 * One task's part in a cluster's work: what is still to be ordered, and the merging of what came
 * back.
 */
final class Share {
  /** Before a point's speed and error rate are known, a task gets at most this many bursts. */
  private static final long FIRST_BURSTS = 2048;

  /** A shorter task would be mostly the start of Java. */
  private static final double LEAST_SECONDS = 10;

  /** While there is no error, each round goes this much further. */
  private static final double GROWTH = 100;

  private final Course.Item item;
  private final Path folder;
  private final Journal journal;
  private final String name;
  private final long wholeBursts;

  Share(Course.Item item, Runner runner, Path folder) {
    this.item = item;
    this.folder = folder;
    name = runner.name(item.task(), item.seed(), "");
    Task.Sweep sweep = item.task().sweep();
    journal =
        sweep == null ? runner.journal(name) : sweep.journal(runner.journal(name), item.seed());
    wholeBursts =
        sweep == null
            ? 0
            : (sweep.rule().maxFrames() - 1)
                / sweep.setup().simulated(sweep.stop().channel()).framesPerBurst();
  }

  String name() {
    return name;
  }

  private String resultFrom(long burst) {
    return name + "-" + burst + SlurmTask.RESULT;
  }

  private <T extends Record> Optional<T> read(long burst, Class<T> type) {
    Path file = folder.resolve(resultFrom(burst));
    return Files.exists(file)
        ? Optional.of(
            Json.restored(file, new String(Storage.read(file), StandardCharsets.UTF_8), type))
        : Optional.empty();
  }

  /**
   * Takes results into the ledger in the order of their bursts, and returns whether that is all
   * that is needed.
   */
  boolean merge() {
    Task.Sweep sweep = item.task().sweep();
    if (sweep == null) {
      return read(0, Outcome.class).map(journal::finish).isPresent();
    }
    ErrorCounter.Checkpoint count = journal.checkpoint(sweep.rule());
    Iterator<ErrorCounter.Checkpoint> runs = Collections.emptyIterator();
    boolean enough = false;
    while (!enough) {
      runs =
          runs.hasNext()
              ? runs
              : read(count.tally().bursts(), SlurmTask.Piece.class)
                  .map(SlurmTask.Piece::runs)
                  .orElse(List.of())
                  .iterator();
      if (!runs.hasNext()) {
        break;
      }
      ErrorCounter.Checkpoint run = runs.next();
      ErrorCounter.Checkpoint further = count.plus(run.tally(), run.seconds(), run.airSeconds());
      enough = sweep.rule().isMetBy(further.tally());
      count = enough ? count : further;
    }
    journal.save(count);
    return enough || count.tally().bursts() >= wholeBursts;
  }

  /**
   * Orders for about the bursts that the point still needs, but for those that have come back out
   * of turn.
   */
  List<SlurmTask.Order> orders(int width, double workSeconds) {
    Task.Sweep sweep = item.task().sweep();
    if (sweep == null) {
      return List.of(order(0, 0, 0));
    }
    ErrorCounter.Checkpoint count = journal.checkpoint(sweep.rule());
    long done = count.tally().bursts();
    long errors = count.tally().frameErrors();
    long needed = sweep.rule().minErrors() - errors;
    double wanted =
        done == 0
            ? (double) width * FIRST_BURSTS
            : errors == 0 ? GROWTH * done : 1.3 * (needed + 5) / errors * done;
    double each = Math.ceil(Math.min(wanted, (double) (wholeBursts - done)) / width);
    double speed = done / count.seconds();
    long size =
        (long)
            Math.max(
                1,
                done == 0
                    ? each
                    : Math.min(speed * workSeconds, Math.max(speed * LEAST_SECONDS, each)));
    NavigableMap<Long, Long> ahead = ahead();
    List<SlurmTask.Order> orders = new ArrayList<>();
    for (long first = done;
        first < wholeBursts && first - done < wanted && orders.size() < width; ) {
      Long known = ahead.get(first);
      long end =
          known != null
              ? known
              : Math.min(
                  Math.min(wholeBursts, first + size),
                  Objects.requireNonNullElse(ahead.higherKey(first), Long.MAX_VALUE));
      if (known == null) {
        orders.add(order(first, end - first, needed));
      }
      first = end;
    }
    return orders;
  }

  /** Where each piece that has come back begins, and where it ends. */
  private NavigableMap<Long, Long> ahead() {
    NavigableMap<Long, Long> pieces = new TreeMap<>();
    Pattern own = Pattern.compile(name + "-(\\d+)" + Pattern.quote(SlurmTask.RESULT));
    for (String file : Objects.requireNonNullElse(folder.toFile().list(), new String[0])) {
      Matcher match = own.matcher(file);
      if (match.matches()) {
        long first = Long.parseLong(match.group(1));
        read(first, SlurmTask.Piece.class)
            .ifPresent(
                piece ->
                    pieces.put(
                        first,
                        first
                            + piece.runs().stream().mapToLong(run -> run.tally().bursts()).sum()));
      }
    }
    return pieces;
  }

  private SlurmTask.Order order(long first, long bursts, long errors) {
    return new SlurmTask.Order(
        item.step().number(),
        item.step().action(),
        item.variant().values(),
        item.index(),
        item.seed(),
        first,
        bursts,
        errors,
        resultFrom(first));
  }
}
