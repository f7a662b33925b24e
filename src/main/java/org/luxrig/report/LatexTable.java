package org.luxrig.report;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes a table for LaTeX, with no package needed. */
final class LatexTable {
  private static final Pattern POWER =
      Pattern.compile("(?<![\\w.=-])(\\d(?:\\.\\d+)?)e(-?\\d+)(?![\\w.])");

  private static final Map<Character, String> ESCAPES =
      Map.of(
          '\\', "\\textbackslash{}",
          '~', "\\textasciitilde{}",
          '^', "\\textasciicircum{}",
          '<', "$<$",
          '>', "$>$",
          '|', "$|$",
          '[', "{[}",
          '*', "{*}",
          'µ', "$\\mu$");

  private LatexTable() {}

  static String of(Table table) {
    String rule = "\\hline\n";
    return "\\begin{tabular}{"
        + "l".repeat(table.rows().get(0).size())
        + "}\n"
        + rule
        + (table.header().isEmpty() ? "" : line(table.header()) + rule)
        + table.rows().stream().map(LatexTable::line).collect(Collectors.joining())
        + rule
        + "\\end{tabular}\n";
  }

  private static String line(List<String> cells) {
    return cells.stream().map(LatexTable::cell).collect(Collectors.joining(" & ", "", " \\\\\n"));
  }

  private static String cell(String text) {
    StringBuilder escaped = new StringBuilder();
    text.replaceAll("\\p{Cc}", " ")
        .chars()
        .forEach(
            c ->
                escaped.append(
                    "&%$#_{}".indexOf(c) >= 0
                        ? "\\" + (char) c
                        : ESCAPES.getOrDefault((char) c, Character.toString(c))));
    return POWER.matcher(escaped).replaceAll("\\$$1\\\\times10^{$2}\\$");
  }
}
