package org.luxrig.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * The SQLite database of a run's finished work, from which the run resumes. docs/formats.md has the
 * tables. Changes take effect at {@link #commit}, so a crash leaves the state of the last commit.
 * It uses a rollback journal, since a write-ahead log does not work on the network file systems of
 * clusters.
 */
public final class Ledger implements AutoCloseable {
  private static final List<String> TABLES =
      List.of(
          "fact (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
          "result (task TEXT PRIMARY KEY, value TEXT NOT NULL, luxrig TEXT NOT NULL, time TEXT NOT"
              + " NULL)",
          "plan (place INTEGER PRIMARY KEY, step INTEGER NOT NULL, name TEXT NOT NULL, variant TEXT"
              + " NOT NULL, task TEXT NOT NULL)",
          "checkpoint (task TEXT, frames INTEGER, errors INTEGER NOT NULL, value TEXT NOT NULL,"
              + " PRIMARY KEY (task, frames))",
          "burst (task TEXT, number INTEGER, frames INTEGER NOT NULL, errors INTEGER NOT NULL,"
              + " misfit REAL, capture TEXT, full_scale INTEGER, bits BLOB, PRIMARY KEY (task,"
              + " number))");
  private static final int BUSY_MILLIS = 30_000;

  /**
   * A task in the run's current plan.
   *
   * @param step its step's number in the experiment, or 0 outside an experiment
   * @param variant what distinguishes it from the other tasks of that step
   */
  public record Planned(int step, String name, String variant, String task) {}

  /**
   * The record of a burst that was played over a rig.
   *
   * @param bits the sent bits, packed from the lowest bit of each byte; empty if no capture was
   *     kept
   */
  public record Played(
      long number,
      int frames,
      long errors,
      double misfit,
      @Nullable KeptCapture capture,
      byte[] bits) {}

  private interface Reader<T> {
    T read(ResultSet row) throws SQLException;
  }

  private final Path file;
  private final Connection connection;
  private boolean frozen;

  Ledger(Path file, boolean writing) {
    this.file = file;
    SQLiteConfig config = new SQLiteConfig();
    config.setBusyTimeout(BUSY_MILLIS);
    // Even a reader must roll back the journal of a killed writer, if it has write permission.
    config.setReadOnly(!writing && !Files.isWritable(file));
    try {
      connection = config.createConnection("jdbc:sqlite:" + file.toAbsolutePath().toUri());
      connection.setAutoCommit(!writing);
    } catch (SQLException e) {
      throw failure(e);
    }
    if (writing) {
      TABLES.forEach(table -> change("CREATE TABLE IF NOT EXISTS " + table));
      commit();
    }
  }

  public Optional<String> fact(String name) {
    return first("SELECT value FROM fact WHERE name = ?", name);
  }

  public void setFact(String name, String value) {
    change("REPLACE INTO fact VALUES (?, ?)", name, value);
  }

  public <T extends Record> Optional<T> result(String task, Class<T> type) {
    return first("SELECT value FROM result WHERE task = ?", task)
        .map(text -> Json.restored(file, text, type));
  }

  public void setResult(String task, Record value, String luxrigVersion) {
    String sql = "REPLACE INTO result VALUES (?, ?, ?, ?)";
    change(sql, task, Json.stored(value), luxrigVersion, Instant.now().toString());
  }

  public List<Planned> plan() {
    return query(
        "SELECT step, name, variant, task FROM plan ORDER BY place",
        row -> new Planned(row.getInt(1), row.getString(2), row.getString(3), row.getString(4)));
  }

  /**
   * Sets the task at a position in the plan, counted from 1. Later tasks of an earlier plan remain
   * until they are replaced.
   */
  public void setPlan(int place, Planned task) {
    change("DELETE FROM plan WHERE place > ? AND task = ?", place, task.task);
    String sql = "REPLACE INTO plan VALUES (?, ?, ?, ?, ?)";
    change(sql, place, task.step, task.name, task.variant, task.task);
  }

  public void endPlan(int lastPlace) {
    change("DELETE FROM plan WHERE place > ?", lastPlace);
  }

  /** The latest checkpoint of a count at which no stop rule had been met. */
  public ErrorCounter.Checkpoint checkpoint(String task, StopRule rule) {
    return first(
            "SELECT value FROM checkpoint WHERE task = ? AND frames < ? AND errors < ? ORDER BY"
                + " frames DESC LIMIT 1",
            task,
            rule.maxFrames(),
            rule.mostErrorsUnderWay())
        .map(text -> Json.restored(file, text, ErrorCounter.Checkpoint.class))
        .orElse(ErrorCounter.Checkpoint.START);
  }

  public void addCheckpoint(String task, ErrorCounter.Checkpoint checkpoint) {
    String sql = "REPLACE INTO checkpoint VALUES (?, ?, ?, ?)";
    Tally tally = checkpoint.tally();
    change(sql, task, tally.frames(), tally.frameErrors(), Json.stored(checkpoint));
  }

  /** Forgets a count that is to begin again. */
  public void clearCount(String task) {
    change("DELETE FROM checkpoint WHERE task = ?", task);
    change("DELETE FROM burst WHERE task = ?", task);
  }

  public void addBurst(String task, Played burst) {
    KeptCapture capture = burst.capture;
    change(
        "REPLACE INTO burst VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        task,
        burst.number,
        burst.frames,
        burst.errors,
        burst.misfit,
        capture == null ? null : capture.file(),
        capture == null ? null : capture.fullScale(),
        burst.bits);
  }

  public Played burst(String task, long number) {
    Reader<Played> reader =
        row -> {
          String capture = row.getString(4);
          return new Played(
              number,
              row.getInt(1),
              row.getLong(2),
              row.getObject(3) == null ? Double.NaN : row.getDouble(3),
              capture == null ? null : new KeptCapture(capture, row.getInt(5)),
              Objects.requireNonNullElse(row.getBytes(6), new byte[0]));
        };
    String columns = "frames, errors, misfit, capture, full_scale, bits";
    String sql = "SELECT " + columns + " FROM burst WHERE task = ? AND number = ?";
    String problem = "%s: damaged (burst %s of %s is missing); restore it from a copy";
    return query(sql, reader, task, number).stream()
        .findFirst()
        .orElseThrow(() -> new InputException(problem.formatted(file, number, task)));
  }

  /** The mean misfit of a count's pilots, or 1 if none arrived. */
  public double meanMisfit(String task) {
    String sql = "SELECT coalesce(avg(misfit), 1) FROM burst WHERE task = ?";
    return query(sql, row -> row.getDouble(1), task).get(0);
  }

  boolean hasWork() {
    return first("SELECT task FROM plan UNION ALL SELECT task FROM checkpoint LIMIT 1").isPresent();
  }

  public synchronized void commit() {
    try {
      if (!frozen) {
        connection.commit();
      }
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  /**
   * Refuses all further commits. While the program exits its LEDs are switched off, and bursts
   * played then must not be counted.
   */
  synchronized void freeze() {
    frozen = true;
  }

  private Optional<String> first(String sql, Object... values) {
    return query(sql, row -> row.getString(1), values).stream().findFirst();
  }

  private <T> List<T> query(String sql, Reader<T> reader, Object... values) {
    try (PreparedStatement statement = connection.prepareStatement(sql);
        ResultSet rows = bound(statement, values).executeQuery()) {
      List<T> read = new ArrayList<>();
      while (rows.next()) {
        read.add(reader.read(rows));
      }
      return read;
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  private void change(String sql, @Nullable Object... values) {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bound(statement, values).executeUpdate();
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  private static PreparedStatement bound(PreparedStatement statement, @Nullable Object... values)
      throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  private InputException failure(SQLException e) {
    String problem =
        switch (SQLiteErrorCode.getErrorCode(e.getErrorCode() & 0xFF)) {
          case SQLITE_FULL, SQLITE_IOERR ->
              "cannot be written, most likely since the disk is full; free some space";
          case SQLITE_BUSY, SQLITE_LOCKED -> "another program has it locked; close that";
          case SQLITE_CORRUPT, SQLITE_NOTADB, SQLITE_ERROR ->
              "damaged; restore it from a copy, or run into a new folder";
          default ->
              "cannot be used ("
                  + e.getMessage()
                  + "); check that it is whole, and that it and the temporary folder may be"
                  + " written";
        };
    return new InputException(file + ": " + problem, e);
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException e) {
      throw failure(e);
    }
  }
}
