package org.luxrig.internal.sound;

import java.util.List;

/**
 * An open output line and an open input line, one channel of each, with samples from -1 to 1. Any
 * call may throw a {@link org.luxrig.RigException}.
 */
interface SoundCard extends AutoCloseable {
  /** The devices and their channels, in a line. */
  String description();

  /** Discards what both lines hold, and begins to play a waveform. Silence follows it. */
  void start(float[] waveform);

  /** Waits for the next recorded samples, of which there is at least one. */
  float[] read();

  /** Whether the output has stopped short. It is asked only when the waveform should have ended. */
  boolean outputIsStalled();

  /** The rates at which the sound system runs the hardware behind the lines, if it tells. */
  default List<Integer> hardwareRatesHz() {
    return List.of();
  }

  @Override
  void close();
}
