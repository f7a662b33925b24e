package org.luxrig.report;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import de.erichseifert.vectorgraphics2d.svg.SVGProcessor;
import de.erichseifert.vectorgraphics2d.util.PageSize;
import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2D;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.util.Matrix;
import org.jfree.chart.text.TextUtils;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;

/**
 * A chart, for the page and for a paper. In SVG its text stays text. In PDF that is drawn as
 * outlines, so the file needs no font.
 *
 * @param name of its files
 * @param data its numbers
 */
record Figure(String name, String caption, Plot plot, List<Json> data) {

  private static final double PIXELS_A_MILLIMETRE = 96 / 25.4;
  private static final float POINTS_A_PIXEL = 0.75f;

  /** A figure whose numbers are those of its plot's series. */
  static Figure of(String name, String caption, Plot plot) {
    return new Figure(name, caption, plot, plot.numbers());
  }

  private PlotDrawing drawing(double widthMm) {
    // Otherwise rotated text is drawn as outlines.
    TextUtils.setUseDrawRotatedStringWorkaround(false);
    return new PlotDrawing(plot, (int) Math.round(widthMm * PIXELS_A_MILLIMETRE));
  }

  String svg(double widthMm) {
    PlotDrawing drawing = drawing(widthMm);
    VectorGraphics2D canvas = new VectorGraphics2D();
    drawing.paint(canvas);
    PageSize size = new PageSize(0, 0, drawing.width(), drawing.height());
    String document =
        new String(
            bytes(new SVGProcessor().getDocument(canvas.getCommands(), size)::writeTo),
            StandardCharsets.UTF_8);
    int start = document.indexOf("<svg");
    String heading =
        String.format(
            Locale.ROOT,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.1fmm\" height=\"%.1fmm\""
                + " viewBox=\"0 0 %d %d\" font-family=\"DejaVu Sans, Verdana, sans-serif\">",
            widthMm,
            widthMm * drawing.height() / drawing.width(),
            drawing.width(),
            drawing.height());
    // The library names a Java font, and writes sixteen digits where two make a hundredth of a
    // pixel.
    // Its clipping paths are numbered alike in every figure, and a page holds several.
    UnaryOperator<String> tidied =
        tag ->
            tag.replaceAll("(\\.\\d\\d)\\d{3,}(?![\\dEe])", "$1")
                .replaceAll("font-family:(&quot;|[^;\"])*;?", "")
                .replaceAll("(id=\"|#)clip", "$1" + name + "-clip");
    return heading
        + Pattern.compile("<[^>]*>")
            .matcher(document.substring(document.indexOf('>', start) + 1))
            .replaceAll(tag -> Matcher.quoteReplacement(tidied.apply(tag.group())));
  }

  byte[] pdf(double widthMm) {
    PlotDrawing drawing = drawing(widthMm);
    return bytes(
        stream -> {
          try (PDDocument document = new PDDocument()) {
            PDPage page =
                new PDPage(
                    new PDRectangle(
                        POINTS_A_PIXEL * drawing.width(), POINTS_A_PIXEL * drawing.height()));
            document.addPage(page);
            PdfBoxGraphics2D canvas =
                new PdfBoxGraphics2D(document, drawing.width(), drawing.height());
            drawing.paint(canvas);
            canvas.dispose();
            try (PDPageContentStream content = new PDPageContentStream(document, page)) {
              content.transform(Matrix.getScaleInstance(POINTS_A_PIXEL, POINTS_A_PIXEL));
              content.drawForm(canvas.getXFormObject());
            }
            document.save(stream);
          }
        });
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
