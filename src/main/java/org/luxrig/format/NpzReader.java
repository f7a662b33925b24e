package org.luxrig.format;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.luxrig.internal.binary.SampleBudget;
import org.luxrig.internal.binary.ZipArchive;
import org.luxrig.internal.table.HeaderMetadata;

/** Reads NumPy's .npz files: arrays are series, and scalars may state their rate. */
final class NpzReader {
  private static final String EXTENSION = ".npy";

  private NpzReader() {}

  static boolean recognises(ZipArchive archive) {
    List<String> names = archive.names();
    return !names.isEmpty() && names.stream().allMatch(name -> name.endsWith(EXTENSION));
  }

  static SampleFile read(SourceFile source, ZipArchive archive) {
    SampleBudget budget = new SampleBudget(source.path());
    HeaderMetadata metadata = new HeaderMetadata();
    List<Series> series = new ArrayList<>();
    List<String> skipped = new ArrayList<>();
    for (String entry : archive.names()) {
      String name = entry.substring(0, entry.length() - EXTENSION.length());
      Optional<double[][]> array =
          archive.read(
              entry,
              stream -> {
                Optional<double[][]> read = NpyReader.array(stream, archive.size(entry), budget);
                if (read.isPresent() && stream.read() >= 0) {
                  throw new IOException("the array is longer than its header says");
                }
                return read;
              });
      if (array.isEmpty()) {
        skipped.add(name);
      } else if (array.get().length == 1 && array.get()[0].length == 1) {
        metadata.note(name, array.get()[0][0]);
      } else {
        series.addAll(Series.numbered(name, array.get(), null));
      }
    }
    if (!skipped.isEmpty()) {
      String names = String.join(", ", skipped.subList(0, Math.min(10, skipped.size())));
      if (series.isEmpty()) {
        throw source.refusal(names + ": " + NpyReader.NOT_REAL);
      }
      source.warn("only real arrays of one or two dimensions are read, which leaves out " + names);
    }
    source.warnIfRatesDisagree(metadata);
    return TimeBase.ofArrays(
        source, ".npz", series.stream().map(one -> one.at(metadata.rateHz())).toList());
  }
}
