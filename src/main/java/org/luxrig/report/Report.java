package org.luxrig.report;

import com.github.mustachejava.DefaultMustacheFactory;
import java.awt.AWTError;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.run.Point;
import org.luxrig.run.RunFolder;

/**
 * One self-contained page on a set of measurements and simulations.
 *
 * @param summary sentences for the top of the page
 * @param axis what tells the measured rows apart
 * @param notes what happened on the way
 */
public record Report(
    String title,
    List<String> summary,
    String axis,
    List<Row> rows,
    List<RoomView> rooms,
    List<String> notes) {
  private static final Pattern FIGURE_FILE =
      Pattern.compile(
          "(error-rates|[fb]er-\\w+|responses|noise|(eye|equalised-eye|constellation|signal|errors)-\\d|subcarriers|peaks)\\.(svg|pdf|csv)");

  public Report(
      String title, List<String> summary, String axis, List<Row> rows, List<RoomView> rooms) {
    this(title, summary, axis, rows, rooms, List.of());
  }

  /** The measured rows, or the simulated ones if there are no others. */
  public Table table() {
    return tables().get(0);
  }

  private List<Row> measured() {
    return rows.stream().filter(Row::measured).toList();
  }

  private List<Table> tables() {
    List<Row> simulated = rows.stream().filter(row -> !row.measured()).toList();
    List<Table> tables = new ArrayList<>();
    if (!measured().isEmpty()) {
      tables.add(Table.of(axis, measured()));
    }
    if (!simulated.isEmpty()) {
      tables.add(Table.of(axisOf(simulated), simulated));
    }
    return tables;
  }

  private String axisOf(List<Row> some) {
    Function<Point.Setting, String> swept =
        setting -> setting.axis().equals(Point.Setting.EBN0) ? "Eb/N0" : "channel";
    Set<String> names =
        some.stream()
            .map(row -> Optional.ofNullable(row.point().setting()).map(swept).orElse(axis))
            .collect(Collectors.toSet());
    return names.size() == 1 ? names.iterator().next() : "point";
  }

  /** The tables for a terminal. */
  public String toText() {
    return Stream.of(
            tables().stream(),
            Table.ofQuality(axisOf(rows), rows).stream(),
            Stream.of(Table.KEY).filter(key -> !rows.isEmpty()))
        .flatMap(parts -> parts)
        .map(Object::toString)
        .collect(Collectors.joining("\n\n"));
  }

  public String toHtml(Progress progress) {
    return toHtml(progress, (figure, svg) -> {});
  }

  /** Writes the page, and each figure as SVG, PDF and CSV into a folder. */
  public void write(Path page, Path figures, Progress progress) {
    Set<Path> written = new HashSet<>();
    String html =
        toHtml(
            progress,
            (figure, svg) -> {
              Storage.write(figures.resolve(figure.name() + ".svg"), svg);
              Storage.write(figures.resolve(figure.name() + ".pdf"), figure.pdf());
              Storage.write(figures.resolve(figure.name() + ".csv"), Json.toCsv(figure.data()));
              Figure.EXTENSIONS.forEach(
                  extension -> written.add(figures.resolve(figure.name() + extension)));
            });
    RunFolder.deleteAll(
        figures,
        file ->
            !written.contains(file)
                && FIGURE_FILE.matcher(figures.relativize(file).toString()).matches());
    Storage.write(page, html);
  }

  private String toHtml(Progress progress, BiConsumer<Figure, String> drawn) {
    Map<String, Object> page = new HashMap<>();
    page.put("title", title);
    page.put("key", Table.KEY);
    page.put("summary", summary);
    page.put("notes", notes);
    page.put("noted", !notes.isEmpty());
    page.put("counted", !rows.isEmpty());
    page.put("tables", tables().stream().map(Report::model).toList());
    page.put("measured", !measured().isEmpty());
    page.put("timed", !eventful().isEmpty());
    page.put("calibrated", !rooms.isEmpty());
    Table.ofQuality(axisOf(rows), rows).ifPresent(table -> page.put("quality", model(table)));
    page.put("rooms", rooms.stream().map(Report::model).toList());
    Function<Figure, Map<String, String>> draw =
        figure -> {
          String svg = figure.svg();
          drawn.accept(figure, svg);
          return Map.of("svg", svg, "caption", figure.caption());
        };
    try {
      figures().forEach((place, figures) -> page.put(place, figures.stream().map(draw).toList()));
    } catch (LinkageError | InternalError | AWTError e) {
      progress.warn(
          "the report has tables but no figures, since Java finds no fonts here; install fontconfig"
              + " and a font");
    }
    StringWriter html = new StringWriter();
    new DefaultMustacheFactory("org/luxrig/report").compile("report.mustache").execute(html, page);
    return html.toString();
  }

  /** The figures, by their place on the page. */
  private Map<String, List<Figure>> figures() {
    return Map.of(
        "beside",
        measured().isEmpty() ? List.of() : List.of(RateFigures.beside(axis, measured())),
        "timelines",
        TimelineFigures.of(axis, ends(eventful())),
        "curves",
        RateFigures.curves(rows),
        "symbolFigures",
        QualityFigures.of(
            ends(rows.stream().filter(row -> row.point().quality() != null).toList())),
        "roomFigures",
        RoomFigures.of(ends(rooms)));
  }

  /** The rows during which something happened, or else the last that has a timeline. */
  private List<Row> eventful() {
    List<Row> timed =
        rows.stream().filter(row -> TimelineFigures.timeline(row).isPresent()).toList();
    List<Row> eventful = timed.stream().filter(row -> !row.point().events().isEmpty()).toList();
    return eventful.isEmpty()
        ? timed.subList(Math.max(0, timed.size() - 1), timed.size())
        : eventful;
  }

  /** Of a longer sweep, the ends show the trend, and more would crowd a legend. */
  private static <T> List<T> ends(List<T> all) {
    return all.size() <= 3 ? all : List.of(all.get(0), all.get(all.size() - 1));
  }

  private static Map<String, Object> model(Table table) {
    return Map.of(
        "header",
        table.header(),
        "rows",
        table.rows().stream().map(cells -> Map.of("cells", cells)).toList());
  }

  private static Map<String, Object> model(RoomView room) {
    Map<String, Object> table = model(Table.of(room.calibration()));
    List<String> warnings = room.calibration().measured().warnings();
    return Map.of("name", room.name(), "table", table, "warnings", warnings);
  }
}
