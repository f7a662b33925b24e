package org.luxrig.calibration;

import java.util.List;
import org.luxrig.signal.Span;

/**
 * Sent and received samples, aligned one to one.
 *
 * @param valid the spans in which both are known
 * @param maxPrecursors how far before lag 0 the response may begin
 * @param maxLag how far after it the response may end
 * @param fine rx oversampled by a whole factor, from which a richer model may be learned; or empty,
 *     to fit only a curve, taps and white noise
 */
public record AlignedPair(
    float[] tx, float[] rx, List<Span> valid, int maxPrecursors, int maxLag, float[] fine) {
  /** A pair for the plain model alone. */
  public AlignedPair(float[] tx, float[] rx, List<Span> valid, int maxPrecursors, int maxLag) {
    this(tx, rx, valid, maxPrecursors, maxLag, new float[0]);
  }

  AlignedPair within(List<Span> spans) {
    return new AlignedPair(tx, rx, spans, maxPrecursors, maxLag, fine);
  }

  int validSamples() {
    return valid.stream().mapToInt(Span::length).sum();
  }
}
