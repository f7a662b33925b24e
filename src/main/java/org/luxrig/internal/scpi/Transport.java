package org.luxrig.internal.scpi;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;

/** Carries bytes to and from one instrument. */
interface Transport extends Closeable {
  /** Sends one whole message. */
  void write(byte[] message) throws IOException;

  /**
   * Reads at least one byte of a reply, and returns how many.
   *
   * @throws InterruptedIOException if nothing arrives in time
   */
  int read(byte[] buffer, Duration timeout) throws IOException;

  /** Whether the transport marks where a message ends, so that its data may hold any byte. */
  default boolean marksEnds() {
    return true;
  }
}
