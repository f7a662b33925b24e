package org.luxrig.internal.scpi;

import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import org.luxrig.format.Quantities;

/** The lengths of record that an oscilloscope offers, and the memory depth for each. */
final class TimeBase {
  /** With fewer samples for each chip, a receiver cannot find the chips' phase. */
  static final double LEAST_SAMPLES_PER_CHIP = 2;

  private static final double LONGEST_SECONDS = 1000;
  private static final double SHORTEST_DIVISION_SECONDS = 1e-8;

  private final List<Depth> depths;
  private final double[] windows;

  /** A memory depth, and the oscilloscope's name for it. */
  record Depth(String name, double points) {}

  /**
   * Reads a dialect.
   *
   * @param channels how many channels share the memory
   */
  TimeBase(Dialect dialect, int channels) {
    depths =
        dialect.words("depths", List.of()).stream()
            .map(name -> new Depth(name, points(dialect, name) / channels))
            .sorted(Comparator.comparingDouble(Depth::points))
            .toList();
    double divisions = dialect.numbers("divisions")[0];
    double clockHz = dialect.quantity("decimated-from", "Hz", 0, 1, 1e12);
    DoubleStream all =
        clockHz > 0
            ? DoubleStream.iterate(deepest().points / clockHz, window -> 2 * window)
            : DoubleStream.iterate(
                    SHORTEST_DIVISION_SECONDS, one -> VerticalRange.roundUp(1.1 * one))
                .map(one -> one * divisions);
    windows = all.takeWhile(window -> window <= LONGEST_SECONDS).toArray();
  }

  private static double points(Dialect dialect, String depth) {
    double points = Quantities.withUnit(depth, "").orElse(0);
    if (points < 1) {
      throw dialect.error(
          "depths", "has " + depth + ", but must be numbers such as 12000 or \"14K\"");
    }
    return points;
  }

  private Depth deepest() {
    return depths.get(depths.size() - 1);
  }

  /** The longest record, in seconds, that has enough samples for each chip. */
  double longestWindow(double symbolRateHz) {
    double limit = deepest().points / (LEAST_SAMPLES_PER_CHIP * symbolRateHz);
    return DoubleStream.of(windows).filter(window -> window <= limit).max().orElse(0);
  }

  /** The shortest record that lasts at least so long. */
  double windowFor(double seconds) {
    return DoubleStream.of(windows)
        .filter(window -> window >= seconds * (1 - 1e-9))
        .findFirst()
        .orElse(windows[windows.length - 1]);
  }

  /** The least depth that holds so many points, or else the greatest. */
  Depth depthFor(double points) {
    return depths.stream().filter(depth -> depth.points >= points).findFirst().orElse(deepest());
  }
}
