package org.luxrig.format;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.luxrig.InputException;
import org.luxrig.internal.binary.Workbook;
import org.luxrig.internal.binary.ZipArchive;

/** Reads each sheet of an Excel workbook as the table of text that it would be saved as. */
final class WorkbookReader {
  private static final String FORMAT = "Excel workbook";

  private final SourceFile source;
  private final Workbook book;
  private final boolean severalSheets;
  private final Map<String, SampleFile> tables = new LinkedHashMap<>();
  private final List<String> refusals = new ArrayList<>();

  private WorkbookReader(SourceFile source, Workbook book) {
    this.source = source;
    this.book = book;
    severalSheets = book.sheets().size() > 1;
  }

  static SampleFile read(SourceFile source, ZipArchive archive) throws IOException {
    WorkbookReader reader =
        new WorkbookReader(source, new Workbook(source, archive, source.size()));
    Path text = Files.createTempFile("luxrig-", ".sheet");
    try {
      for (String sheet : reader.book.sheets()) {
        reader.readSheet(sheet, text);
      }
    } catch (UncheckedIOException e) {
      throw Storage.unreadable(source.path(), Objects.requireNonNull(e.getCause()));
    } finally {
      Files.delete(text);
    }
    return reader.result();
  }

  private void readSheet(String sheet, Path text) throws IOException {
    try (Writer writer = Files.newBufferedWriter(text)) {
      if (!book.write(sheet, writer)) {
        return;
      }
    }
    SourceFile table = new SourceFile(source.path(), text, source.options(), new ArrayList<>());
    try {
      tables.put(sheet, CsvReader.read(table, StandardCharsets.UTF_8));
    } catch (InputException e) {
      refusals.add(inSheet(sheet, String.valueOf(e.getMessage())));
    }
  }

  /** Puts the sheet after the file's name in a message, as in {@code book.xlsx[Run 2]:7}. */
  private String inSheet(String sheet, String message) {
    String file = source.path().toString();
    return severalSheets && message.startsWith(file)
        ? file + "[" + sheet + "]" + message.substring(file.length())
        : message;
  }

  private SampleFile result() {
    if (tables.isEmpty()) {
      throw refusals.isEmpty()
          ? source.refusal("no sheet of this workbook holds numbers; put the samples in a column")
          : new InputException(
              String.join("\n", refusals.subList(0, Math.min(10, refusals.size()))));
    }
    leaveOutOtherAxes();
    List<Series> series = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    tables.forEach(
        (sheet, table) -> {
          String prefix = tables.size() > 1 ? sheet + "." : "";
          for (Series one : table.series()) {
            series.add(
                new Series(prefix + one.name(), one.values(), one.sampleRateHz(), one.unit()));
          }
          table.warnings().forEach(warning -> warnings.add(inSheet(sheet, warning)));
        });
    refusals.forEach(refusal -> warnings.add(refusal + ". This sheet is left out"));
    String timeBase =
        tables.values().stream()
            .map(SampleFile::timeBase)
            .distinct()
            .collect(Collectors.joining("; "));
    return new SampleFile(
        source.path(),
        List.copyOf(series),
        FORMAT,
        timeBase,
        List.copyOf(warnings),
        tables.values().iterator().next().frequenciesHz());
  }

  /** A file holds samples or one frequency response, and the first table decides which. */
  private void leaveOutOtherAxes() {
    double[] first = tables.values().iterator().next().frequenciesHz();
    for (Map.Entry<String, SampleFile> table : new LinkedHashMap<>(tables).entrySet()) {
      if (!Arrays.equals(first, table.getValue().frequenciesHz())) {
        tables.remove(table.getKey());
        String problem = ": its axis is not that of the first table; save it in a file of its own";
        refusals.add(inSheet(table.getKey(), source.path() + problem));
      }
    }
  }
}
