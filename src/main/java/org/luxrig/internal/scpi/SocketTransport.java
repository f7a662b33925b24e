package org.luxrig.internal.scpi;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.luxrig.signal.Workers;

/** Raw TCP, on which only a line feed ends a message. */
final class SocketTransport implements Transport {
  private static final int PIECE_BYTES = 1 << 16;
  private static final ScheduledExecutorService WATCHDOG =
      Executors.newSingleThreadScheduledExecutor(Workers.daemons("luxrig-write-watchdog"));

  private final Socket socket = new Socket();
  private final Duration timeout;

  SocketTransport(InetAddress host, int port, Duration timeout) throws IOException {
    this.timeout = timeout;
    try {
      socket.setTcpNoDelay(true);
      socket.connect(new InetSocketAddress(host, port), (int) timeout.toMillis());
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  /** A write has no timeout of its own, so the socket is closed if the instrument stops reading. */
  @Override
  public void write(byte[] message) throws IOException {
    for (int from = 0; from < message.length; from += PIECE_BYTES) {
      Future<?> stalled =
          WATCHDOG.schedule(
              () -> {
                close();
                return null;
              },
              timeout.toMillis(),
              TimeUnit.MILLISECONDS);
      try {
        socket.getOutputStream().write(message, from, Math.min(PIECE_BYTES, message.length - from));
      } finally {
        stalled.cancel(false);
      }
    }
  }

  @Override
  public int read(byte[] buffer, Duration wait) throws IOException {
    socket.setSoTimeout((int) wait.toMillis());
    int count = socket.getInputStream().read(buffer);
    if (count < 0) {
      throw new EOFException("the instrument closed it");
    }
    return count;
  }

  @Override
  public boolean marksEnds() {
    return false;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
