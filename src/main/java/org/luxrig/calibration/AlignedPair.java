package org.luxrig.calibration;

import java.util.List;
import org.luxrig.signal.Span;

/**
 * What was sent and what arrived, sample for sample.
 *
 * @param valid where both are known
 * @param maxPrecursors how far before lag 0 the response may begin
 * @param maxLag how far after it the response may end
 */
public record AlignedPair(float[] tx, float[] rx, List<Span> valid, int maxPrecursors, int maxLag) {
  int validSamples() {
    return valid.stream().mapToInt(Span::length).sum();
  }

  /** The valid samples, in about {@code count} blocks. */
  List<Span> blocks(int count) {
    double total = validSamples();
    return valid.stream()
        .flatMap(
            span ->
                span.split((int) Math.max(1, Math.round(count * span.length() / total))).stream())
        .toList();
  }
}
