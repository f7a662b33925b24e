package org.luxrig.code.fec;

import org.luxrig.code.Beliefs;

/** One code or interleaver of a {@link Coding}, for a fixed frame length. It is thread-safe. */
interface Stage {
  int codedBits();

  byte[] encode(byte[] data);

  /**
   * Returns what is known of the data. What it is given may run on beyond the coded bits.
   *
   * @param inner whether another decoder follows
   */
  Beliefs decode(Beliefs coded, Effort effort, boolean inner);

  /** How many bits make one of its symbols. */
  default int symbolBits() {
    return 1;
  }

  /** How many symbols a whole codeword has, or 0 if it has no blocks. */
  default int blockSymbols() {
    return 0;
  }
}
