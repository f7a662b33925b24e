package org.luxrig.cli;

import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.luxrig.lab.Calibrate;
import picocli.CommandLine.Option;

/** The flags that name a recording of what was sent. */
final class TxOptions {
  @Option(
      names = "--tx",
      order = 6,
      paramLabel = "FILE",
      description = "A recording of what was sent. It may be the same file.")
  private @Nullable Path file;

  @Option(
      names = "--tx-series",
      order = 7,
      paramLabel = "NAME",
      description = "Its variable or column, by name or by number.")
  private @Nullable String series;

  @Option(
      names = "--tx-rate",
      order = 8,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Its sample rate (default: the one that it states, or that of the other).")
  private @Nullable Double rateHz;

  boolean given() {
    return file != null;
  }

  /** The recording, to be read with the same options as the one of what arrived. */
  Calibrate.Recording beside(Calibrate.Recording arrived) {
    return new Calibrate.Recording(Objects.requireNonNull(file), series, rateHz, arrived.reading());
  }
}
