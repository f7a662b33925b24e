package org.luxrig.rig;

/**
 * Plays drive levels on an LED, and returns what a photodiode saw. One thread uses it at a time.
 */
public interface Rig extends AutoCloseable {
  /** The rates that the rig really runs at. */
  Clocking clocking();

  /**
   * Plays a burst, and records from its start.
   *
   * @throws RigException if the device fails
   */
  Capture play(Playback playback);

  /** Turns the LED off, and frees the device. */
  @Override
  void close();
}
