package org.luxrig.format;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.binary.Traces;
import org.luxrig.internal.table.HeaderMetadata;
import org.luxrig.internal.table.TableSource;

/**
 * A file that is being read, and the warnings so far.
 *
 * @param path as the user named it
 * @param stored where its bytes are, which differs for a pipe
 */
record SourceFile(Path path, Path stored, ReadOptions options, List<String> warnings)
    implements TableSource {
  @Override
  public InputStream open() {
    return new BufferedInputStream(Storage.open(stored), 1 << 16);
  }

  long size() throws IOException {
    return Files.size(stored);
  }

  @Override
  public @Nullable Character decimalMark() {
    return options.decimal() == null
        ? null
        : options.decimal() == ReadOptions.Decimal.COMMA ? ',' : '.';
  }

  void warnIfShort(long claimed, long samples) {
    if (claimed > samples) {
      warn(
          "its header claims %s samples, but it holds %s; if it was not cut on purpose, copy it again"
              .formatted(claimed, samples));
    }
  }

  /** Traces that state no rate may have a time among them. */
  SampleFile result(Traces traces) {
    List<Series> series =
        traces.all().stream()
            .map(one -> new Series(one.name(), one.values(), one.rateHz(), one.unit()))
            .toList();
    return series.stream().allMatch(one -> one.sampleRateHz() != null)
        ? result(traces.format(), TimeBase.STATED, series)
        : TimeBase.ofArrays(this, traces.format(), series);
  }

  SampleFile result(String format, String timeBase, List<Series> series) {
    if (series.isEmpty() || series.stream().anyMatch(one -> one.values().length < 2)) {
      throw refusal("holds no series of numbers; save the samples as an array");
    }
    if (series.stream().allMatch(one -> Arrays.stream(one.values()).noneMatch(Double::isFinite))) {
      throw refusal(
          "every sample is NaN or infinite; check the instrument's range, and record again");
    }
    for (Series one : series) {
      long bad = Arrays.stream(one.values()).filter(value -> !Double.isFinite(value)).count();
      if (bad > 0) {
        warn("%s has %s sample(s) that are NaN or infinite".formatted(one.name(), bad));
      }
    }
    Double statedHz = options.rateHz();
    return new SampleFile(
        path,
        statedHz == null ? series : series.stream().map(one -> one.at(statedHz)).toList(),
        format,
        statedHz == null ? timeBase : "the rate that was given",
        List.copyOf(warnings));
  }

  void warnIfRatesDisagree(HeaderMetadata stated) {
    if (stated.ratesDisagree() && options.rateHz() == null) {
      warn("states rates or intervals that disagree, so none is used; " + TimeBase.STATE_THE_RATE);
    }
  }
}
