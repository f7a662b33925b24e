package org.luxrig.rig;

/**
 * One burst for a rig.
 *
 * @param id names the burst. The virtual rig draws its noise from it, so that a run repeats
 * @param levels a drive level from 0 to 1 for each chip; none to only record
 * @param idleLevel what the LED holds before and after
 * @param listenChips how long to record for; 0 to only play
 * @param cue joins the halves of a split rig. It is run just before the first level is played, or,
 *     if there are none, as soon as the recording has begun
 */
public record Playback(int id, float[] levels, double idleLevel, int listenChips, Runnable cue) {
  public Playback(int id, float[] levels, double idleLevel, int listenChips) {
    this(id, levels, idleLevel, listenChips, () -> {});
  }
}
