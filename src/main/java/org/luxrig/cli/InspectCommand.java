package org.luxrig.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.recordings.ShippedRecordings;
import org.luxrig.report.Table;
import picocli.CommandLine.Command;

@Command(
    name = "inspect",
    description = "Show what luxrig reads from a file of samples.",
    footer = "  luxrig inspect capture.csv")
final class InspectCommand extends LuxrigCommand {
  private static final Flag<Path> FILE =
      Flag.path("file", "FILE", "Text, MAT, NumPy, Excel, WAV, SigMF, or what an instrument saved.")
          .as(Flag.Usage.POSITIONAL);
  private static final Flag<Double> RATE =
      Flag.rate("rate", "Samples a second: replaces the file's rate, or resamples uneven times.");
  private static final List<String> HEADER =
      List.of("series", "unit", "samples", "rate", "first", "last", "mean", "min", "max");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(FILE, RATE, Flags.READING);
  }

  @Override
  void run(Arguments given, Progress progress) {
    Path file = given.get(FILE);
    SampleFile content = ShippedRecordings.open(file, given.reading().withRate(given.orNull(RATE)));
    content.warnings().forEach(progress::warn);
    double[] frequenciesHz = content.frequenciesHz();
    String noRate = frequenciesHz == null ? "unknown" : "-";
    List<Json> fields = new ArrayList<>();
    List<List<String>> rows = new ArrayList<>();
    for (Series series : content.series()) {
      double[] values = series.values();
      DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
      double[] figures = {
        values[0], values[values.length - 1], all.getAverage(), all.getMin(), all.getMax()
      };
      Double rate = series.sampleRateHz();
      Json json =
          new Json()
              .put("name", series.name())
              .put("unit", series.unit())
              .put("samples", values.length)
              .put("sampleRate", rate);
      List<String> row =
          new ArrayList<>(
              List.of(
                  series.name(),
                  Objects.requireNonNullElse(series.unit(), "-"),
                  Table.count(values.length),
                  rate == null ? noRate : Quantities.show(rate, "S/s")));
      for (double figure : figures) {
        json.put(HEADER.get(row.size()), figure);
        row.add(Quantities.digits(figure, 6));
      }
      fields.add(json);
      rows.add(row);
    }
    String axis = "Time base: " + content.timeBase();
    Json frequencies = null;
    if (frequenciesHz != null) {
      DoubleSummaryStatistics band = Arrays.stream(frequenciesHz).summaryStatistics();
      frequencies =
          new Json()
              .put("count", frequenciesHz.length)
              .put("min", band.getMin())
              .put("max", band.getMax());
      axis =
          "A frequency response: %s frequencies from %s to %s"
              .formatted(
                  Table.count(frequenciesHz.length),
                  Quantities.show(band.getMin(), "Hz"),
                  Quantities.show(band.getMax(), "Hz"));
    }
    print(
        new Json()
            .put("file", file.toString())
            .put("format", content.format())
            .put("domain", frequenciesHz == null ? "time" : "frequency")
            .put("frequencies", frequencies)
            .put("timeBase", content.timeBase())
            .put("series", fields)
            .put("warnings", content.warnings()),
        "Format: %s\n%s\n\n%s".formatted(content.format(), axis, new Table(HEADER, rows)));
  }
}
