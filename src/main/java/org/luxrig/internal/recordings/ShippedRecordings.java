package org.luxrig.internal.recordings;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.format.ReadOptions;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.Storage;
import org.luxrig.signal.RandomStreams;

/** Recordings that are opened by name, in place of a file, and simulated when they are opened. */
public final class ShippedRecordings {
  /**
   * A run identifies a shipped recording by its name alone. Other samples therefore need another
   * name, or a resumed run would mix the two.
   */
  private static final String SSMF = "simulated-ssmf";

  private static final int SSMF_SYMBOLS = 400_000;
  private static final long SEED = 1;

  private ShippedRecordings() {}

  /** Whether a name stands for a shipped recording. A file of that name takes precedence. */
  public static boolean isShipped(String name) {
    return name.equals(SSMF) && !Storage.isFile(name);
  }

  /** Reads a file of samples, or simulates the shipped recording of that name. */
  public static SampleFile open(Path name, ReadOptions options) {
    if (!isShipped(name.toString())) {
      return SampleFile.read(name, options);
    }
    UniformRandomProvider random = RandomStreams.of(SEED, "ssmf", 0);
    int[] levels = random.ints(SSMF_SYMBOLS, 0, SsmfLink.LEVELS).toArray();
    double rateHz = Objects.requireNonNullElse(options.rateHz(), SsmfLink.SYMBOL_RATE_HZ);
    return new SampleFile(
        name,
        List.of(
            new Series("tx", Arrays.stream(levels).asDoubleStream().toArray(), rateHz),
            new Series("rx", SsmfLink.receive(levels, random), rateHz)),
        "simulated by luxrig: the SSMF task of the IM/DD benchmark (Arnold et al. 2024)",
        options.rateHz() == null ? "the simulation's symbol rate" : "the rate that was given",
        List.of());
  }
}
