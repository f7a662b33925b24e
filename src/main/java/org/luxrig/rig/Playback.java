package org.luxrig.rig;

/**
 * One burst for a rig.
 *
 * @param id names the burst. The virtual rig draws its noise from it, so that a run repeats
 * @param levels a drive level from 0 to 1 for each chip
 * @param idleLevel what the LED holds before and after
 * @param listenChips how long to record for
 */
public record Playback(int id, float[] levels, double idleLevel, int listenChips) {}
