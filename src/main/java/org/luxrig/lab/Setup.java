package org.luxrig.lab;

import org.jspecify.annotations.Nullable;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.measure.Tracking;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;

/**
 * A scheme and the receiver to decode it with, as {@link Simulate} and {@link Measure} take them.
 *
 * @param name what the user calls the scheme
 * @param chosenForLink whether no receiver was named, so that a measurement replaces this one by
 *     the best for its link
 * @param tracking whether the receiver follows a link that changes, mends gaps in the samples and
 *     erases blocked chips
 */
public record Setup(
    String name, Scheme scheme, String receiver, boolean chosenForLink, boolean tracking) {
  /** A setup that tracks its link. */
  public Setup(String name, Scheme scheme, String receiver, boolean chosenForLink) {
    this(name, scheme, receiver, chosenForLink, true);
  }

  /** The same setup, with or without tracking. */
  public Setup withTracking(boolean on) {
    return new Setup(name, scheme, receiver, chosenForLink, on);
  }

  /**
   * Opens a scheme.
   *
   * @param name a spec, a model file, or the name of a shipped model
   * @param receiver one of its receivers, or null for the best on each measured link
   */
  public static Setup open(String name, @Nullable String receiver) {
    Scheme scheme = Schemes.open(name);
    return new Setup(
        name, scheme, receiver == null ? scheme.receivers().get(0) : receiver, receiver == null);
  }

  /** A scheme with a receiver that is named. */
  public Setup(String name, Scheme scheme, String receiver) {
    this(name, scheme, receiver, false);
  }

  public Setup {
    SchemeSetup.checkReceiver(name, receiver, scheme.receivers());
  }

  SchemeSetup schemeSetup() {
    return new SchemeSetup(name, scheme, receiver, chosenForLink, null, Tracking.of(tracking));
  }
}
