package org.luxrig.rig.pi;

/** An open LED driver. Levels are from 0 to 1. */
interface Led extends AutoCloseable {
  /** Plays a level for one sample period. */
  void play(double level);

  /** Leaves the LED at a level, or dark if it cannot stay there. This always reaches the device. */
  void hold(double level);

  /** Darkens the LED, and frees the device. */
  @Override
  void close();
}
