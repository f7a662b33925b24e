package org.luxrig.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.report.Report;
import org.luxrig.report.RoomView;
import org.luxrig.report.Row;
import org.luxrig.run.Ledger;
import org.luxrig.run.RunFolder;

/** The points of one run or of several, ready to show. */
public final class Results {
  private final Report report;
  private final List<Json> points;
  private final String subject;

  /**
   * A task's outcome.
   *
   * @param run the name of its run, where several are shown
   */
  record Part(String run, Ledger.Planned planned, Outcome outcome) {
    static Part alone(Outcome outcome) {
      return new Part("", new Ledger.Planned(0, "", "", ""), outcome);
    }
  }

  private Results(Report report, List<Json> points, String subject) {
    this.report = report;
    this.points = points;
    this.subject = subject;
  }

  /** Reads runs, finished or not, and overlays them if there are several. */
  public static Results read(List<Path> folders) {
    List<String> names =
        folders.stream()
            .map(folder -> String.valueOf(folder.toAbsolutePath().normalize().getFileName()))
            .toList();
    List<Part> parts = new ArrayList<>();
    List<String> summary = new ArrayList<>();
    Heading heading = new Heading("luxrig run", "", List.of());
    for (int i = 0; i < folders.size(); i++) {
      String name =
          folders.size() == 1
              ? ""
              : Collections.frequency(names, names.get(i)) == 1
                  ? names.get(i)
                  : folders.get(i).toString();
      try (RunFolder run = RunFolder.read(folders.get(i))) {
        heading = run.ledger().result(Runner.HEADING, Heading.class).orElse(heading);

        List<String> own =
            Stream.concat(
                    heading.summary().stream(),
                    isFinished(run) ? Stream.empty() : Stream.of("This run is not finished."))
                .toList();
        summary.addAll(name.isEmpty() ? own : List.of(name + ": " + String.join(" ", own)));
        parts.addAll(partsOf(run, name));
      }
    }
    return of(
        folders.size() == 1
            ? new Heading(heading.title(), heading.axis(), summary)
            : new Heading("luxrig: " + folders.size() + " runs", "", summary),
        parts);
  }

  /**
   * A run's title and whether it has finished, for a list of runs. A damaged one has its problem
   * for a title.
   */
  public static Json describe(Path folder) {
    try (RunFolder run = RunFolder.read(folder)) {
      return new Json()
          .put(
              "title",
              run.ledger().result(Runner.HEADING, Heading.class).map(Heading::title).orElse(""))
          .put("finished", isFinished(run));
    } catch (InputException e) {
      return new Json().put("title", e.getMessage()).put("finished", false);
    }
  }

  private static boolean isFinished(RunFolder run) {
    return run.ledger().fact(Runner.FINISHED).orElse("").equals("true");
  }

  static List<Part> partsOf(RunFolder run, String name) {
    return run.ledger().plan().stream()
        .flatMap(
            planned ->
                run
                    .ledger()
                    .result(planned.task(), Outcome.class)
                    .map(outcome -> new Part(name, planned, outcome))
                    .stream())
        .toList();
  }

  static Results of(Heading heading, List<Part> parts) {
    Labels labels = new Labels(parts);
    List<Row> rows = new ArrayList<>();
    List<Json> points = new ArrayList<>();
    Map<String, RoomView> rooms = new LinkedHashMap<>();
    Set<String> notes = new LinkedHashSet<>();
    for (Part part : parts) {
      Iterator<Outcome.Room> views = part.outcome.rooms().iterator();
      for (Outcome.Entry entry : part.outcome.entries()) {
        Row row = labels.row(part, entry);
        rows.add(row);
        points.add(toJson(part, row, entry));
        if (views.hasNext() && !Double.isNaN(entry.point().ebN0Db())) {
          Outcome.Room room = views.next();
          rooms.computeIfAbsent(room.calibration(), unused -> room.view(labels.room(row)));
        }
      }
      String where =
          Labels.joined(
              part.run,
              part.planned.name().isEmpty() && part.planned.step() > 0
                  ? "Step " + part.planned.step()
                  : part.planned.name());
      part.outcome.notes().forEach(note -> notes.add(where.isEmpty() ? note : where + ": " + note));
    }
    List<String> summary =
        Stream.concat(labels.common().stream(), heading.summary().stream()).toList();
    String subject =
        parts.stream()
            .flatMap(part -> part.outcome.entries().stream())
            .findFirst()
            .map(entry -> entry.spec() + ", receiver " + entry.point().receiver())
            .orElse("");
    return new Results(
        new Report(
            heading.title(),
            heading.axis().isEmpty() ? summary : heading.summary(),
            heading.axis().isEmpty() ? labels.axis() : heading.axis(),
            rows,
            List.copyOf(rooms.values()),
            List.copyOf(notes)),
        points,
        subject);
  }

  private static Json toJson(Part part, Row row, Outcome.Entry entry) {
    Json json = new Json();
    if (!part.run.isEmpty()) {
      json.put("run", part.run);
    }
    if (!part.planned.name().isEmpty()) {
      json.put("name", part.planned.name());
    }
    json.putAll(row.point().toJson());
    if (row.point().onRig() != null) {
      json.put("rig", entry.link()).put("label", row.label());
    }
    return part.planned.step() == 0
        ? json
        : json.put("step", part.planned.step()).put("curve", row.curve());
  }

  public Report report() {
    return report;
  }

  /** The fields of each point, as {@code --json} and results.csv give them. */
  public List<Json> points() {
    return points;
  }

  /** The first point's scheme, with every key, and its receiver. */
  public String subject() {
    return subject;
  }

  /** Whether any burst was found. */
  public boolean anyArrived() {
    return report.rows().stream()
        .map(row -> row.point().tally())
        .anyMatch(tally -> tally.lostBursts() < tally.bursts());
  }

  /** Writes report.html, results.csv and the figures, and returns the report's path. */
  public Path writeTo(Path folder, Progress progress) {
    Storage.write(folder.resolve(RunFolder.RESULTS), Json.toCsv(points));
    report.write(folder.resolve(RunFolder.REPORT), folder.resolve(RunFolder.FIGURES), progress);
    return folder.resolve(RunFolder.REPORT);
  }
}
