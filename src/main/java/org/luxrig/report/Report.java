package org.luxrig.report;

import com.github.mustachejava.DefaultMustacheFactory;
import java.awt.AWTError;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.luxrig.InputException;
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
          "((bit-)?error-rates|[fb]er-[\\w-]+|map-(ber|ebn0|goodput)(-\\d+)?|frequency-response|responses|led-curve|noise(-spectrum)?|(eye|equalised-eye|constellation|signal|errors|table)-\\d+|subcarriers|peaks)\\.(svg|pdf|csv|tex)");

  /** More points than this are not drawn side by side. */
  private static final int MOST_BESIDE = 24;

  /** More notes than this are left to the JSON. */
  private static final int MOST_NOTES = 40;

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
            Stream.of(Table.KEY_WITH_BITS).filter(key -> !rows.isEmpty()))
        .flatMap(parts -> parts)
        .map(Object::toString)
        .collect(Collectors.joining("\n\n"));
  }

  public String toHtml(Progress progress) {
    return toHtml(FigureOptions.USUAL, progress, (figure, svg) -> {});
  }

  /**
   * Writes the page, and into a folder each figure as SVG, PDF and CSV, and each table as LaTeX.
   */
  public void write(Path page, Path figures, Progress progress) {
    write(page, figures, FigureOptions.USUAL, progress);
  }

  /** The same, with a choice of how the figures are drawn. */
  public void write(Path page, Path figures, FigureOptions options, Progress progress) {
    for (int point : options.points()) {
      if (point < 1 || point > rows.size()) {
        throw new InputException(
            "--point is "
                + point
                + ", but the points are 1 to "
                + rows.size()
                + ", as the table lists them");
      }
    }
    Map<String, byte[]> files = new LinkedHashMap<>();
    String html =
        toHtml(
            options,
            progress,
            (figure, svg) -> {
              files.put(figure.name() + ".svg", svg.getBytes(StandardCharsets.UTF_8));
              files.put(figure.name() + ".pdf", figure.pdf(options.widthMm()));
              files.put(
                  figure.name() + ".csv",
                  Json.toCsv(figure.data()).getBytes(StandardCharsets.UTF_8));
            });
    List<Table> tables =
        Stream.of(
                tables().stream(),
                Table.ofQuality(axisOf(rows), rows).stream(),
                calibrationTables(shownRooms(options)))
            .flatMap(some -> some)
            .toList();
    for (int i = 0; i < tables.size(); i++) {
      files.put(
          "table-" + (i + 1) + ".tex",
          LatexTable.of(tables.get(i)).getBytes(StandardCharsets.UTF_8));
    }
    files.forEach((name, content) -> Storage.write(figures.resolve(name), content));
    RunFolder.deleteAll(
        figures,
        file -> {
          String name = figures.relativize(file).toString();
          return !files.containsKey(name) && FIGURE_FILE.matcher(name).matches();
        });
    Storage.write(page, html);
  }

  private static Stream<Table> calibrationTables(List<RoomView> rooms) {
    return rooms.stream()
        .map(RoomView::calibration)
        .filter(calibration -> calibration.fit() != null)
        .map(Table::of);
  }

  private String toHtml(
      FigureOptions options, Progress progress, BiConsumer<Figure, String> drawn) {
    Map<String, Object> page = new HashMap<>();
    page.put("title", title);
    page.put("key", Table.KEY_WITH_BITS);
    page.put("summary", summary);
    page.put(
        "notes",
        notes.size() <= MOST_NOTES
            ? notes
            : Stream.concat(
                    notes.stream().limit(MOST_NOTES),
                    Stream.of("And " + (notes.size() - MOST_NOTES) + " more."))
                .toList());
    page.put("noted", !notes.isEmpty());
    page.put("counted", !rows.isEmpty());
    page.put("tables", tables().stream().map(Report::model).toList());
    page.put("measured", !measured().isEmpty());
    page.put("timed", !eventful().isEmpty());
    page.put("calibrated", !rooms.isEmpty());
    Table.ofQuality(axisOf(rows), rows).ifPresent(table -> page.put("quality", model(table)));
    page.put(
        "rooms",
        shownRooms(options).stream()
            .filter(room -> room.calibration().fit() != null)
            .map(Report::model)
            .toList());
    Function<Figure, Map<String, String>> draw =
        figure -> {
          String svg = figure.svg(options.widthMm());
          drawn.accept(figure, svg);
          return Map.of("svg", svg, "caption", figure.caption());
        };
    try {
      figures(options)
          .forEach((place, figures) -> page.put(place, figures.stream().map(draw).toList()));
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
  private Map<String, List<Figure>> figures(FigureOptions options) {
    List<Row> unswept = measured().stream().filter(row -> row.place().isEmpty()).toList();
    List<Figure> rates = new ArrayList<>();
    if (!unswept.isEmpty() && unswept.size() <= MOST_BESIDE) {
      rates.addAll(RateFigures.beside(axis, unswept, options));
    }
    rates.addAll(RateFigures.curves(rows, options));
    rates.addAll(MapFigures.of(rows, options.fecLimit()));
    Predicate<Row> hasQuality = row -> row.point().quality() != null;
    List<Row> symbols =
        options.points().isEmpty()
            ? ends(rows.stream().filter(hasQuality).toList())
            : chosen(options).filter(hasQuality).toList();
    return Map.of(
        "rates", rates,
        "timelines",
            TimelineFigures.of(
                axis,
                options.points().isEmpty()
                    ? ends(eventful())
                    : chosen(options)
                        .filter(row -> TimelineFigures.timeline(row).isPresent())
                        .toList()),
        "symbolFigures", QualityFigures.of(symbols),
        "roomFigures",
            RoomFigures.of(options.points().isEmpty() ? ends(rooms) : shownRooms(options)));
  }

  private Stream<Row> chosen(FigureOptions options) {
    return options.points().stream().distinct().map(point -> rows.get(point - 1));
  }

  private List<RoomView> shownRooms(FigureOptions options) {
    return options.points().isEmpty()
        ? rooms.size() > MOST_BESIDE ? ends(rooms) : rooms
        : chosen(options).map(Row::room).filter(Objects::nonNull).toList();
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
