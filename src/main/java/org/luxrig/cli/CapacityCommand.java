package org.luxrig.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import org.luxrig.Progress;
import org.luxrig.code.line.Constraint;
import org.luxrig.code.line.WordTable;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.lab.Constraints;
import org.luxrig.report.Table;
import picocli.CommandLine.Command;

@Command(
    name = "capacity",
    description = "Show the capacity of a constraint, and how near codes can come to it.",
    footer = {"  luxrig capacity rll:d=1,k=3", "  luxrig capacity dc-free:n=5"})
final class CapacityCommand extends LuxrigCommand {
  private static final Flag<String> CONSTRAINT =
      Flag.text(
              "constraint",
              "CONSTRAINT",
              "rll:d=D[,k=K] has from D to K off chips between on ones. dc-free:n=N has N values of"
                  + " the running digital sum.")
          .as(Flag.Usage.POSITIONAL);

  private static final int TABULATED_BITS = 20;

  @Override
  FlagGroup flags() {
    return FlagGroup.of(CONSTRAINT);
  }

  @Override
  void run(Arguments given, Progress progress) {
    String name = given.get(CONSTRAINT);
    Constraint constraint = Constraints.parse(name);
    double capacity = constraint.capacity();
    List<List<String>> rows = new ArrayList<>();
    BiFunction<String, Double, Json> row =
        (label, rate) -> {
          rows.add(
              List.of(
                  label,
                  String.format(Locale.ROOT, "%.4f", rate),
                  String.format(Locale.ROOT, "%.2f%%", 100 * rate / capacity)));
          return new Json().put("rate", rate).put("efficiency", rate / capacity);
        };
    List<Json> codes =
        WordTable.ALL.values().stream()
            .filter(constraint::admits)
            .map(
                table ->
                    new Json()
                        .put("line", table.key())
                        .putAll(row.apply("line=" + table.key(), table.rate())))
            .toList();
    List<Json> limits = new ArrayList<>();
    for (int bits = 1; bits <= TABULATED_BITS; bits++) {
      int chips = constraint.fewestChips(bits);
      limits.add(
          new Json()
              .put("bits", bits)
              .put("chips", chips)
              .putAll(row.apply(bits + " in " + chips + " chips", (double) bits / chips)));
    }
    print(
        new Json()
            .put("constraint", name)
            .put("capacity", capacity)
            .put("codes", codes)
            .put("fixedLength", limits),
        String.format(
            Locale.ROOT,
            "The capacity of %s is %.4f bits a chip.%n%n%s",
            name,
            capacity,
            new Table(List.of("code, or the best for so many bits", "rate", "efficiency"), rows)));
  }
}
