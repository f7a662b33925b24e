package org.luxrig.report;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import de.erichseifert.vectorgraphics2d.svg.SVGProcessor;
import de.erichseifert.vectorgraphics2d.util.PageSize;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.knowm.xchart.PdfboxGraphicsEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;

/**
 * A chart, for the page and for a paper. Its text is drawn as outlines, so its files need no font.
 *
 * @param name of its files
 * @param data its numbers
 */
record Figure(String name, String caption, XYChart chart, List<Json> data) {
  static final List<String> EXTENSIONS = List.of(".svg", ".pdf", ".csv");

  /** A figure whose numbers are those of its chart's series. */
  static Figure of(String name, String caption, XYChart chart) {
    List<Json> data = new ArrayList<>();
    int trace = 0;
    for (XYSeries series : chart.getSeriesMap().values()) {
      trace++;
      for (int i = 0; i < series.getXData().length; i++) {
        data.add(
            new Json()
                .put("trace", trace)
                .put("name", series.isShowInLegend() ? series.getLabel() : null)
                .put("x", series.getXData()[i])
                .put("y", series.getYData()[i]));
      }
    }
    return new Figure(name, caption, chart, data);
  }

  String svg() {
    VectorGraphics2D canvas = new VectorGraphics2D();
    chart.paint(canvas, chart.getWidth(), chart.getHeight());
    PageSize size = new PageSize(0, 0, chart.getWidth(), chart.getHeight());
    byte[] xml = bytes(new SVGProcessor().getDocument(canvas.getCommands(), size)::writeTo);
    String document = new String(xml, StandardCharsets.UTF_8);
    // The library writes an XML prologue, and sixteen digits where two make a hundredth of a pixel.
    return document
        .substring(document.indexOf("<svg"))
        .replaceAll("(\\.\\d\\d)\\d{3,}(?![\\dEe])", "$1");
  }

  byte[] pdf() {
    return bytes(stream -> PdfboxGraphicsEncoder.savePdfboxGraphics(chart, stream));
  }

  private static byte[] bytes(Storage.Content document) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      document.writeTo(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
