package org.luxrig.rig;

/**
 * Plays drive levels on an LED, and returns what a photodiode saw. One thread uses it at a time.
 */
public interface Rig extends AutoCloseable {
  /** What the device is, in a line: its name, its pins and its converters. */
  String description();

  /** The rates that the rig really runs at. */
  Clocking clocking();

  /** The most chips that it can play or listen for in one go. */
  default int maxChips() {
    return Integer.MAX_VALUE;
  }

  /** The drive level that nothing it plays may exceed. */
  default double maxDrive() {
    return 1;
  }

  /**
   * Plays a burst, and records from its start.
   *
   * @throws org.luxrig.RigException if the device fails
   * @throws BrokenBurstException if it cannot deliver every sample of this burst
   */
  Capture play(Playback playback);

  /**
   * Sets the time at which the next burst starts, for a simulated link that changes with time. Real
   * rigs ignore it.
   *
   * @param seconds on the rig's own clock, which starts at 0 and runs only while levels are played.
   *     It is rounded to a whole chip
   */
  default void setClock(double seconds) {}

  /** Turns the LED off, and frees the device. */
  @Override
  void close();
}
