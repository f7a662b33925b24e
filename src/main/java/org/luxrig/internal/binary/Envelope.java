package org.luxrig.internal.binary;

import java.util.Arrays;
import java.util.List;

/** Turns the pairs of extremes of a peak-detect or envelope record into three traces. */
final class Envelope {
  private Envelope() {}

  /** Of a trace whose values are the two extremes in turn, so that a pair takes two intervals. */
  static List<Trace> ofAlternating(BinaryFile file, Trace trace) {
    int pairs = trace.values().length / 2;
    double[] first = file.allocate(pairs);
    double[] second = file.allocate(pairs);
    Arrays.setAll(first, n -> trace.values()[2 * n]);
    Arrays.setAll(second, n -> trace.values()[2 * n + 1]);
    Double rateHz = trace.rateHz();
    return of(
        file,
        new Trace(trace.name(), first, rateHz == null ? null : rateHz / 2, trace.unit()),
        second);
  }

  /** Of one extreme of each pair and the other. Either may be the larger, pair by pair. */
  static List<Trace> of(BinaryFile file, Trace one, double[] other) {
    double[] low = one.values();
    double[] middle = file.allocate(low.length);
    for (int n = 0; n < low.length; n++) {
      double least = Math.min(low[n], other[n]);
      other[n] = Math.max(low[n], other[n]);
      low[n] = least;
      middle[n] = (least + other[n]) / 2;
    }
    file.warn(
        one.name()
            + " holds pairs of a minimum and a maximum, which are read as three series at the rate"
            + " of the pairs; for the signal itself, record in the normal mode, not peak detect");
    return List.of(
        new Trace(one.name() + " minimum", low, one.rateHz(), one.unit()),
        new Trace(one.name() + " maximum", other, one.rateHz(), one.unit()),
        new Trace(one.name() + " midpoint", middle, one.rateHz(), one.unit()));
  }
}
