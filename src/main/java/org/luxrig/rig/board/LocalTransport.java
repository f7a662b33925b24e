package org.luxrig.rig.board;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/** A transport to a software board in this process, which runs whenever the host writes to it. */
public final class LocalTransport implements Transport {
  private final Deque<ByteBuffer> toHost = new ArrayDeque<>();
  private final SoftBoard board;

  public LocalTransport(BoardInfo info, FrontEnd frontEnd) {
    // The board cannot outlive its host, so its watchdog has no use, and must not spoil a slow run.
    board = new SoftBoard(info, frontEnd, () -> 0, bytes -> toHost.add(ByteBuffer.wrap(bytes)));
  }

  @Override
  public synchronized void write(byte[] bytes) {
    board.receive(bytes, bytes.length);
  }

  @Override
  public synchronized int read(byte[] buffer) {
    int count = 0;
    while (!toHost.isEmpty() && count < buffer.length) {
      ByteBuffer next = toHost.element();
      int part = Math.min(next.remaining(), buffer.length - count);
      next.get(buffer, count, part);
      count += part;
      if (!next.hasRemaining()) {
        toHost.remove();
      }
    }
    return count;
  }

  @Override
  public void close() {}
}
