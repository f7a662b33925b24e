package org.luxrig.internal.scpi;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.Station;
import org.luxrig.signal.RandomStreams;

/**
 * Prints luxrig's own time for a burst that gives a million samples: the processor time of the
 * thread that plays it, which leaves the virtual instruments' work out.
 */
final class ScpiBenchmark {
  private static final int CHIPS = 250_000;

  private ScpiBenchmark() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createDirectories(Path.of("target/benchmarks/instruments"));
    for (String scope :
        List.of(
            "rigol-ds1000z",
            "rigol-dho",
            "keysight-infiniivision",
            "tektronix-mso",
            "siglent-sds1000x")) {
      for (String trigger : List.of("loop", "2")) {
        try (Desk desk = new Desk(folder, "keysight-33500", scope, Desk.LINK);
            Station station = desk.open("symbol-rate = 5e6", "scope.trigger = '" + trigger + "'")) {
          double[] seconds = IntStream.range(0, 6).mapToDouble(i -> time(station, i)).toArray();
          System.out.printf(
              "%s, trigger %s: %.3f s for the first burst with its ranging, and then %.3f s%n",
              scope, trigger, seconds[0], StatUtils.percentile(seconds, 1, 5, 50));
        }
      }
    }
  }

  private static double time(Station station, int burst) {
    UniformRandomProvider random = RandomStreams.of(1, "burst", burst);
    float[] chips = Vectors.of(CHIPS, n -> random.nextInt(2));
    long began = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    station.play(chips, 0.5, random);
    return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - began) / 1e9;
  }
}
