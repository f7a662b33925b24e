package org.luxrig.internal.results;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.link.Eye;
import org.luxrig.report.FigureOptions;
import org.luxrig.report.Report;
import org.luxrig.report.RoomView;
import org.luxrig.report.Row;
import org.luxrig.run.Point;
import org.luxrig.run.RunFolder;

/**
 * The results of one run or of several, as a report and as JSON points.
 *
 * @param subject the first point's scheme, with every key, and its receiver
 */
public record RunSummary(Report report, List<Json> points, String subject) {
  /** The ledger's names for a run's heading, and for whether the run has finished. */
  public static final String HEADING = "heading";

  public static final String FINISHED = "finished";

  /** The report of a calibration by itself, which has no points. */
  public static RunSummary of(String name, Calibration calibration) {
    Eye none = new Eye(new double[0][]);
    List<RoomView> rooms = List.of(new RoomView(name, calibration, none, none));
    return new RunSummary(
        new Report(
            "luxrig calibration",
            List.of(name + ", from " + calibration.origin() + "."),
            "",
            List.of(),
            rooms),
        List.of(),
        "");
  }

  /** Reads runs, finished or not, and overlays them if there are several. */
  public static RunSummary read(List<Path> folders) {
    List<String> names =
        folders.stream()
            .map(folder -> String.valueOf(folder.toAbsolutePath().normalize().getFileName()))
            .toList();
    List<PlannedResult> parts = new ArrayList<>();
    List<String> summary = new ArrayList<>();
    ReportHeading heading = new ReportHeading("luxrig run", "", List.of());
    for (int i = 0; i < folders.size(); i++) {
      String name =
          folders.size() == 1
              ? ""
              : Collections.frequency(names, names.get(i)) == 1
                  ? names.get(i)
                  : folders.get(i).toString();
      try (RunFolder run = RunFolder.read(folders.get(i))) {
        heading = run.ledger().result(HEADING, ReportHeading.class).orElse(heading);

        List<String> own = new ArrayList<>(heading.summary());
        if (!isFinished(run)) {
          own.add("This run is not finished.");
        }
        summary.addAll(name.isEmpty() ? own : List.of(name + ": " + String.join(" ", own)));
        parts.addAll(PlannedResult.allIn(run, name));
      }
    }
    return of(
        folders.size() == 1
            ? new ReportHeading(heading.title(), heading.axis(), summary)
            : new ReportHeading("luxrig: " + folders.size() + " runs", "", summary),
        parts);
  }

  /**
   * A run's title and whether it has finished, for a list of runs. A damaged one has its problem
   * for a title.
   */
  public static Json describe(Path folder) {
    try (RunFolder run = RunFolder.read(folder)) {
      String title =
          run.ledger().result(HEADING, ReportHeading.class).map(ReportHeading::title).orElse("");
      return new Json().put("title", title).put("finished", isFinished(run));
    } catch (InputException e) {
      return new Json().put("title", e.getMessage()).put("finished", false);
    }
  }

  private static boolean isFinished(RunFolder run) {
    return run.ledger().fact(FINISHED).orElse("").equals("true");
  }

  public static RunSummary of(ReportHeading heading, List<PlannedResult> parts) {
    PointLabels labels = new PointLabels(parts);
    List<Row> rows = new ArrayList<>();
    List<Json> points = new ArrayList<>();
    Map<String, RoomView> rooms = new LinkedHashMap<>();
    Set<String> notes = new LinkedHashSet<>();
    for (PlannedResult part : parts) {
      Iterator<TaskResult.StoredRoom> views = part.outcome().rooms().iterator();
      for (TaskResult.Entry entry : part.outcome().entries()) {
        Row row = labels.row(part, entry);
        rows.add(row);
        points.add(toJson(part, row, entry));
        if (views.hasNext() && !Double.isNaN(entry.point().ebN0Db())) {
          TaskResult.StoredRoom room = views.next();
          RoomView view = room.view(labels.room(row));
          rooms.putIfAbsent(room.calibration(), view);
          rows.set(rows.size() - 1, row.withRoom(view));
        }
      }
      String where =
          PointLabels.joined(
              part.run(),
              part.planned().name().isEmpty() && part.planned().step() > 0
                  ? "Step " + part.planned().step()
                  : part.planned().name());
      part.outcome()
          .notes()
          .forEach(note -> notes.add(where.isEmpty() ? note : where + ": " + note));
    }
    List<String> summary =
        Stream.concat(labels.common().stream(), heading.summary().stream()).toList();
    List<TaskResult.Entry> entries =
        parts.stream().flatMap(part -> part.outcome().entries().stream()).toList();
    long schemes = entries.stream().map(TaskResult.Entry::spec).distinct().count();
    String subject =
        schemes > 1 && parts.get(0).planned().step() == 0
            ? schemes + " schemes"
            : entries.stream()
                .findFirst()
                .map(entry -> entry.spec() + ", receiver " + entry.point().receiver())
                .orElse("");
    boolean automatic = heading.axis().isEmpty();
    List<String> top = automatic ? summary : heading.summary();
    String axis = automatic ? labels.axis() : heading.axis();
    List<RoomView> shown = List.copyOf(rooms.values());
    Report report = new Report(heading.title(), top, axis, rows, shown, List.copyOf(notes));
    return new RunSummary(report, points, subject);
  }

  private static Json toJson(PlannedResult part, Row row, TaskResult.Entry entry) {
    Json json = new Json();
    if (!part.run().isEmpty()) {
      json.put("run", part.run());
    }
    if (!part.planned().name().isEmpty()) {
      json.put("name", part.planned().name());
    }
    json.putAll(row.point().toJson());
    if (row.point().onRig() != null) {
      json.put("rig", entry.link()).put("label", row.label());
    }
    return part.planned().step() == 0
        ? json
        : json.put("step", part.planned().step()).put("curve", row.curve());
  }

  /** A point's fields, with a column of its own for each setting that has none yet. */
  private Json withSettingsAsColumns(int index) {
    Json columns = new Json().putAll(points.get(index)).remove("settings");
    Json settings =
        report.rows().get(index).point().swept().toJson().remove(Point.Swept.SYMBOL_RATE);
    return new Json().putAll(columns).putAll(settings).putAll(columns);
  }

  /** Whether any burst was found. */
  public boolean anyArrived() {
    return report.rows().stream()
        .map(row -> row.point().tally())
        .anyMatch(tally -> tally.lostBursts() < tally.bursts());
  }

  /** Writes report.html, results.csv and the figures, and returns the report's path. */
  public Path writeTo(Path folder, Progress progress) {
    return writeTo(folder, FigureOptions.USUAL, progress);
  }

  public Path writeTo(Path folder, FigureOptions options, Progress progress) {
    report.write(
        folder.resolve(RunFolder.REPORT), folder.resolve(RunFolder.FIGURES), options, progress);
    if (!points.isEmpty() || report.rooms().isEmpty()) {
      Storage.write(
          folder.resolve(RunFolder.RESULTS),
          Json.toCsv(
              IntStream.range(0, points.size()).mapToObj(this::withSettingsAsColumns).toList()));
    }

    return folder.resolve(RunFolder.REPORT);
  }
}
