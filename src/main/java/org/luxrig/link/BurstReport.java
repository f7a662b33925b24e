package org.luxrig.link;

import java.util.List;
import java.util.function.Supplier;

/**
 * What the samples of one burst showed of the link.
 *
 * @param startSeconds when the burst began, on the clock of its events
 * @param powers the variance of each frame's readings; empty if the burst was lost
 * @param eyes draws the frames' eye diagrams, plain and equalised; or gives none
 */
public record BurstReport(
    double startSeconds,
    double seconds,
    float[] powers,
    List<LinkEvent> events,
    Supplier<List<Eye>> eyes) {
  /** A report with no eye diagrams. */
  public BurstReport(double startSeconds, double seconds, float[] powers, List<LinkEvent> events) {
    this(startSeconds, seconds, powers, events, List::of);
  }

  /** For a link that has no samples to show anything. */
  public static final BurstReport NONE = new BurstReport(0, 0, new float[0], List.of());

  /** Events of one kind are one if less than this part of a burst lies between them. */
  private static final double SAME_EVENT = 0.15;

  /** The events of earlier bursts, followed by this one's. One that went on is listed once. */
  public List<LinkEvent> after(List<LinkEvent> earlier) {
    double apart = SAME_EVENT * seconds;
    return LinkEvent.joined(earlier, events, startSeconds + apart, apart);
  }

  /** The report of a burst that was played, but not found. */
  static BurstReport lost(double seconds) {
    return new BurstReport(
        0,
        seconds,
        new float[0],
        List.of(new LinkEvent(LinkEvent.Kind.INTERRUPTION, 0, seconds, 0)));
  }

  /** The same report, on a clock that started so much earlier. */
  public BurstReport later(double delaySeconds) {
    return new BurstReport(
        startSeconds + delaySeconds,
        seconds,
        powers,
        events.stream().map(event -> event.later(delaySeconds)).toList(),
        eyes);
  }
}
