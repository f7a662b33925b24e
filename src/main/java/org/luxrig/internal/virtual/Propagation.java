package org.luxrig.internal.virtual;

/**
 * How the LED's light reaches the photodiode at the present instant of a burst: a weighted sum of
 * two neighbouring {@link Responses}. The weights include any fade and blockage.
 */
final class Propagation {
  private final LinkChanges changes;
  private final BurstSpan span;
  private final boolean steady;
  private final int lastIndex;

  private int index;
  private double weight;
  private double nextWeight;

  Propagation(LinkChanges changes, BurstSpan span) {
    this.changes = changes;
    this.span = span;
    steady = !changes.changeTheLight();
    lastIndex = responses().echoes().size() - 1;
    advanceTo(0);
  }

  void advanceTo(double chipsIntoBurst) {
    double seconds = span.secondsAt(chipsIntoBurst);
    double place = Math.min(lastIndex, changes.motion().place().applyAsDouble(seconds));
    double transmission = changes.transmission(seconds);
    index = (int) place;
    nextWeight = transmission * (place - index);
    weight = transmission - nextWeight;
  }

  /** The part of the light that the fade and the blockage let through, at any time in the burst. */
  double transmission(double chipsIntoBurst) {
    return changes.transmission(span.secondsAt(chipsIntoBurst));
  }

  boolean isSteady() {
    return steady;
  }

  Responses responses() {
    return changes.motion().responses();
  }

  /** Which response has {@link #weight}. */
  int index() {
    return index;
  }

  double weight() {
    return weight;
  }

  /** The weight of the response after {@link #index}. It is 0 if there is none. */
  double nextWeight() {
    return nextWeight;
  }

  /** The gain for steady light. */
  double totalGain() {
    double gain = weight * responses().echoes().get(index).totalGain();
    return nextWeight == 0
        ? gain
        : gain + nextWeight * responses().echoes().get(index + 1).totalGain();
  }
}
