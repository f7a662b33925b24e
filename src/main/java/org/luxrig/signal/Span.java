package org.luxrig.signal;

import java.util.List;
import java.util.stream.IntStream;

/** The indices from {@code from}, inclusive, to {@code to}, exclusive. */
public record Span(int from, int to) {
  public Span {
    if (to < from) {
      throw new IllegalArgumentException("a span from " + from + " cannot end at " + to);
    }
  }

  public int length() {
    return to - from;
  }

  public double centre() {
    return (from + to - 1) / 2.0;
  }

  /** Cuts this span into pieces of nearly equal length. */
  public List<Span> split(int pieces) {
    return IntStream.range(0, pieces)
        .mapToObj(i -> new Span(cut(i, pieces), cut(i + 1, pieces)))
        .toList();
  }

  private int cut(int index, int pieces) {
    return from + (int) ((long) length() * index / pieces);
  }
}
