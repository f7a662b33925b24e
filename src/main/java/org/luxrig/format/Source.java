package org.luxrig.format;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.luxrig.InputException;

/**
 * A file that is being read, and the warnings so far.
 *
 * @param path as the user named it
 * @param stored where its bytes are, which differs for a pipe
 */
record Source(Path path, Path stored, ReadOptions options, List<String> warnings) {
  InputStream open() {
    return new BufferedInputStream(Storage.open(stored), 1 << 16);
  }

  long size() throws IOException {
    return Files.size(stored);
  }

  InputException refusal(String message) {
    return new InputException(path + ": " + message);
  }

  InputException refusal(long line, String message) {
    return new InputException(path + ":" + line + ": " + message);
  }

  void warn(String message) {
    warnings.add(path + ": " + message);
  }

  void warn(long line, String message) {
    warnings.add(path + ":" + line + ": " + message);
  }

  void warnIfShort(long claimed, long samples) {
    if (claimed > samples) {
      warn(
          "its header claims %s samples, but it holds %s; if it was not cut on purpose, copy it again"
              .formatted(claimed, samples));
    }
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
}
