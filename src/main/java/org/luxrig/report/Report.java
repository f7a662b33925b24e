package org.luxrig.report;

import com.github.mustachejava.DefaultMustacheFactory;
import java.awt.AWTError;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.Progress;
import org.luxrig.scheme.Quality;

/**
 * One self-contained page on a set of measurements.
 *
 * @param summary sentences for the top of the page
 * @param axis what tells the rows apart
 */
public record Report(
    String title, List<String> summary, String axis, List<Row> rows, List<RoomView> rooms) {
  public Table table() {
    return Table.of(axis, rows);
  }

  /** The tables for a terminal. */
  public String toText() {
    return table()
        + Table.ofQuality(axis, rows).map(table -> "\n\n" + table).orElse("")
        + "\n\n"
        + Table.KEY;
  }

  public String toHtml(Progress progress) {
    Map<String, Object> page = new HashMap<>();
    page.put("title", title);
    page.put("key", Table.KEY);
    page.put("summary", summary);
    page.put("table", model(table()));
    page.put("measured", !rows.isEmpty() && rows.get(0).point().onRig() != null);
    page.put("calibrated", !rooms.isEmpty());
    Table.ofQuality(axis, rows).ifPresent(table -> page.put("quality", model(table)));
    page.put(
        "rooms",
        rooms.stream()
            .map(
                room ->
                    Map.of(
                        "name",
                        room.name(),
                        "table",
                        model(Table.of(room.calibration())),
                        "warnings",
                        room.calibration().measured().warnings()))
            .toList());
    try {
      page.putAll(figures());
    } catch (LinkageError | InternalError | AWTError e) {
      progress.warn(
          "the report has tables but no figures, since Java finds no fonts here; install fontconfig"
              + " and a font");
    }
    StringWriter html = new StringWriter();
    new DefaultMustacheFactory("org/luxrig/report").compile("report.mustache").execute(html, page);
    return html.toString();
  }

  private Map<String, Object> figures() {
    Map<String, Object> figures = new HashMap<>();
    figures.put("errorRates", Figures.errorRates(axis, rows));
    if (!rooms.isEmpty()) {
      // Of a sweep's rooms, the ends show the trend, and more would crowd the legend.
      List<RoomView> ends =
          IntStream.of(0, rooms.size() - 1).distinct().mapToObj(rooms::get).toList();
      figures.put("responses", Figures.responses(ends));
      figures.put("noise", Figures.noise(ends));
      figures.put(
          "eyes", IntStream.range(0, ends.size()).mapToObj(i -> eyes(ends.get(i), i)).toList());
    }
    figures.putAll(qualityFigures());
    return figures;
  }

  private Map<String, Object> qualityFigures() {
    List<Row> having = rows.stream().filter(row -> row.point().quality() != null).toList();
    if (having.isEmpty()) {
      return Map.of();
    }
    Map<String, Quality> ends = new LinkedHashMap<>();
    Stream.of(having.get(0), having.get(having.size() - 1))
        .forEach(row -> ends.put(row.label(), Objects.requireNonNull(row.point().quality())));
    List<Map<String, String>> constellations = new ArrayList<>();
    ends.forEach(
        (label, quality) ->
            constellations.add(
                Map.of(
                    "name",
                    label,
                    "figure",
                    QualityFigures.constellation(quality, constellations.size()))));
    return Map.of(
        "constellations",
        constellations,
        "subcarriers",
        QualityFigures.subcarriers(ends),
        "peaks",
        QualityFigures.peaks(ends.values().iterator().next()));
  }

  private static Map<String, String> eyes(RoomView room, int index) {
    return Map.of(
        "name",
        room.name(),
        "plain",
        Figures.eye(room.eye(), index),
        "equalised",
        Figures.eye(room.equalisedEye(), index));
  }

  private static Map<String, Object> model(Table table) {
    return Map.of(
        "header",
        table.header(),
        "rows",
        table.rows().stream().map(cells -> Map.of("cells", cells)).toList());
  }
}
