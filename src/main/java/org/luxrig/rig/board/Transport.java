package org.luxrig.rig.board;

/** A stream of bytes to a board, and one from it. Either may lose or damage some. */
public interface Transport extends AutoCloseable {
  /** Sends bytes, without waiting for the board to take them. */
  void write(byte[] bytes);

  /**
   * Reads what has arrived, after a short wait if nothing has. Returns the count, which may be 0.
   */
  int read(byte[] buffer);

  @Override
  void close();
}
