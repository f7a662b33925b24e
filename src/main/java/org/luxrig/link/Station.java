package org.luxrig.link;

import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.Progress;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Signals;

/**
 * An open rig at one amplitude.
 *
 * @param name what to call it in messages
 * @param amplitude the drive level of a full chip
 * @param slackChips how much longer than a burst to record
 */
public record Station(String name, Rig rig, double amplitude, int slackChips)
    implements AutoCloseable {
  private static final int SHORTEST_BURST = 1 << 12;
  private static final int LONGEST_BURST = 1 << 15;

  /** Opens a rig file, the shipped rig of that name, or {@code serial:PORT}. */
  public static Station open(String name, Progress progress) {
    RigFile file = RigFile.load(name);
    return new Station(name, file.open(progress), file.amplitude(), file.slackChips());
  }

  /** The same open rig at another amplitude. */
  public Station withAmplitude(double other) {
    return new Station(name, rig, other, slackChips);
  }

  @Override
  public void close() {
    rig.close();
  }

  public double symbolRateHz() {
    return rig.clocking().symbolRateHz();
  }

  /** About a second of chips: long enough to see mains flicker, short enough to stop soon. */
  int burstChips() {
    return (int) Math.max(SHORTEST_BURST, Math.min(LONGEST_BURST, symbolRateHz()));
  }

  /** Plays chips from 0 to 1. */
  Capture play(float[] chips, double idleLevel, UniformRandomProvider random) {
    int listen =
        (int) (chips.length * (1 + Acquisition.MAX_STRETCH)) + slackChips + BurstLayout.EDGE_CHIPS;
    return rig.play(
        new Playback(
            random.nextInt(), Signals.scaled(chips, amplitude, 0), amplitude * idleLevel, listen));
  }
}
