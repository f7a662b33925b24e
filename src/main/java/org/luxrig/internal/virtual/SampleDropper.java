package org.luxrig.internal.virtual;

import org.luxrig.rig.board.FrontEnd;

/**
 * Loses and repeats the samples of one burst, as {@link DroppedSamples} says. Lost samples are
 * simulated and discarded while the levels arrive, so a gap may be longer than the board's memory.
 */
final class SampleDropper implements FrontEnd.Run {
  private static final int NEVER = Integer.MAX_VALUE;

  private final FrontEnd.Run source;
  private final LightPath timing;
  private final DroppedSamples drops;
  private final BurstSpan span;

  /** A ring buffer of the latest samples delivered. */
  private final double[] recent;

  private int delivered;
  private int played;
  private int taken;

  /** The number of the source's next sample that is not lost. */
  private int wanted;

  private int repeatLength;
  private int repeatsLeft;
  private long event;
  private int eventSample;

  /**
   * Starts a burst.
   *
   * @param timing the light path within {@code source}
   */
  SampleDropper(FrontEnd.Run source, LightPath timing, DroppedSamples drops, BurstSpan span) {
    this.source = source;
    this.timing = timing;
    this.drops = drops;
    this.span = span;
    recent = new double[drops.longestRepeat() + 1];
    // An event just before the burst may round to its first chip.
    event = drops.schedule().latest(span.secondsAt(0) - 1 / span.symbolRateHz());
    while (eventChip() < 0) {
      event++;
    }
    timeEvent();
    applyDueEvents();
  }

  private long eventChip() {
    return span.chipAt(drops.schedule().startSeconds(event));
  }

  private void timeEvent() {
    long chip = eventChip();
    eventSample = chip < span.chips() ? timing.firstSampleOf((int) chip) : NEVER;
  }

  private void applyDueEvents() {
    while (repeatsLeft == 0 && eventSample <= wanted) {
      int count = drops.count(event++);
      if (count > 0) {
        wanted = Math.max(wanted, eventSample + count);
      } else {
        repeatLength = Math.min(-count, delivered);
        repeatsLeft = repeatLength;
      }
      timeEvent();
    }
  }

  @Override
  public int levelsNeeded() {
    return timing.levelsNeededFor(wanted);
  }

  @Override
  public void play(double level) {
    discardLost();
    source.play(level);
    played++;
  }

  private void discardLost() {
    for (; taken < wanted && source.levelsNeeded() <= played; taken++) {
      source.sample();
    }
  }

  @Override
  public double sample() {
    double sample;
    if (repeatsLeft > 0) {
      repeatsLeft--;
      sample = recent[(delivered - repeatLength) % recent.length];
    } else {
      discardLost();
      sample = source.sample();
      wanted = ++taken;
    }
    recent[delivered++ % recent.length] = sample;
    applyDueEvents();
    return sample;
  }
}
