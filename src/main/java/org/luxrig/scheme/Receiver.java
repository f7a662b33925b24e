package org.luxrig.scheme;

/** Turns aligned samples into bits. Any number of threads may use one at once. */
@FunctionalInterface
public interface Receiver {
  /** Returns the bits of every frame, one a byte. */
  byte[] decode(Frames frames);
}
