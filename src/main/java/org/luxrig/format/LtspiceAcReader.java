package org.luxrig.format;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.internal.table.ColumnBuffer;
import org.luxrig.internal.table.LineReader;
import org.luxrig.internal.table.NumberCell;
import org.luxrig.internal.table.RowShape;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.TextDecoding;

/**
 * Reads LTspice's AC export, whose cells are {@code (gain dB,phase°)} or {@code real,imaginary}.
 */
final class LtspiceAcReader {
  private static final String NUMBER = "([-+]?[\\d.]++(?:[eE][-+]?\\d++)?|(?i:-?inf|nan))";
  private static final Pattern CELL =
      Pattern.compile("\"?(\\()?" + NUMBER + "(dB)?, ?" + NUMBER + "[^\\d,)]{0,3}\\)?\"?");

  private LtspiceAcReader() {}

  static boolean recognises(List<String> head) {
    return head.size() > 1
        && head.get(0).matches("(?i)freq(\\.|uency)\t.+")
        && head.stream()
            .skip(1)
            .limit(2)
            .anyMatch(line -> line.matches("[^\t,]+\t[^\t]*\\.[^\t]*,[^\t]*\\..*"));
  }

  static SampleFile read(SourceFile source, LineReader lines) throws IOException {
    lines.advance();
    String[] traces = lines.text().strip().split("\t", -1);
    SizeLimits.check(source.path(), 0, 2L * traces.length);
    ColumnBuffer frequencies = new ColumnBuffer();
    List<ColumnBuffer> columns =
        Stream.generate(ColumnBuffer::new).limit(2L * (traces.length - 1)).toList();
    List<String> names = new ArrayList<>();
    for (long number = 2; lines.advance(); number++) {
      String line = lines.text().strip();
      if (line.startsWith("Step Information") && !names.isEmpty()) {
        throw source.refusal(number, RowShape.SECOND_RUN);
      }
      if (line.isEmpty() || line.startsWith("Step Information")) {
        continue;
      }
      String[] cells = line.split("\t", -1);
      for (int i = 1; i < traces.length; i++) {
        Matcher cell = CELL.matcher(cells.length == traces.length ? cells[i] : "");
        if (!cell.matches() || (cell.group(1) != null && !cells[i].contains(")"))) {
          throw source.refusal(
              number,
              "'%s' is not a frequency and %s complex value(s); correct or delete it"
                  .formatted(TextDecoding.excerpt(line), traces.length - 1));
        }
        if (names.size() < columns.size()) {
          names.addAll(names(traces[i], cell.group(1) != null, cell.group(3) != null));
        }
        columns.get(2 * i - 2).accept(NumberCell.plain(source, number, cell.group(2)));
        columns.get(2 * i - 1).accept(NumberCell.plain(source, number, cell.group(4)));
      }
      frequencies.accept(NumberCell.plain(source, number, cells[0]));
    }
    return new FrequencyAxis(0, traces[0], 1.0)
        .response(
            source,
            "LTspice AC analysis",
            frequencies.drain(),
            IntStream.range(0, names.size())
                .mapToObj(i -> new Series(names.get(i), columns.get(i).drain(), null))
                .toList());
  }

  private static List<String> names(String trace, boolean polar, boolean decibels) {
    return polar
        ? List.of(trace + (decibels ? " gain (dB)" : " magnitude"), trace + " phase (degrees)")
        : List.of(trace + " real", trace + " imaginary");
  }
}
