package org.luxrig.cli;

import org.jspecify.annotations.Nullable;
import org.luxrig.format.ReadOptions;
import picocli.CommandLine.Option;

/** The flags that settle what a file of samples leaves open. */
final class FileOptions {
  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The decimal mark of a text file (default: found from its numbers).")
  private ReadOptions.@Nullable Decimal decimal;

  @Option(
      names = "--time-column",
      paramLabel = "NAME",
      description = "The column that holds the time, by name or by number, or none.")
  private @Nullable String timeColumn;

  @Option(
      names = "--time-unit",
      paramLabel = "UNIT",
      description = "The unit of the time column: s, ms, us, ns, ps, min or h.")
  private @Nullable String timeUnit;

  ReadOptions options() {
    return new ReadOptions(decimal, timeUnit, timeColumn, null);
  }
}
