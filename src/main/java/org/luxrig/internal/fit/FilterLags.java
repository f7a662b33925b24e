package org.luxrig.internal.fit;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/**
 * The lags of a learned model's filters.
 *
 * @param linear of its taps
 * @param input of the filter before a branch's curve
 * @param output of the filter behind it
 */
record FilterLags(Span linear, Span input, Span output) {
  /**
   * Branches reach the last strong tap, and the weak ones right after it. Both are parts of the
   * peak.
   */
  private static final double STRONG = 0.1;

  private static final double WEAK = 0.025;

  /** Lags that cover a link with this best linear response. */
  static FilterLags around(Fir response) {
    int peak =
        IntStream.rangeClosed(response.firstLag(), response.lastLag())
            .boxed()
            .max(Comparator.comparingDouble(lag -> Math.abs(response.at(lag))))
            .orElseThrow();
    double top = Math.abs(response.at(peak));
    int end = response.lastLag();
    while (Math.abs(response.at(end)) < STRONG * top) {
      end--;
    }
    while (Math.abs(response.at(end)) > WEAK * top) {
      end++;
    }
    int tail = end - peak;
    Span input = new Span(peak - 4, peak + Math.max(8, Math.min(16, tail + 1)));
    Span output = new Span(-2, Math.max(4, Math.min(12, tail)));
    return new FilterLags(input, input, output).withTapsAround(response);
  }

  /** The same branches, beside taps that cover a response. */
  FilterLags withTapsAround(Fir response) {
    return new FilterLags(
        new Span(
            Math.min(response.firstLag() - 1, input.from()),
            Math.max(response.lastLag() + 2, input.to() + 2)),
        input,
        output);
  }

  /** How many chips beyond a piece its filters read. */
  int margin() {
    return Math.max(reach(linear), reach(input) + reach(output));
  }

  private static int reach(Span lags) {
    return Math.max(Math.abs(lags.from()), Math.abs(lags.to()));
  }
}
