package org.luxrig.rig.virtual;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.luxrig.Bed;
import org.luxrig.signal.Workers;

/** A character device, a pseudo-terminal, whose bytes go to and from a port of 127.0.0.1. */
public final class TerminalBridge implements AutoCloseable {
  private final PseudoTerminal terminal = new PseudoTerminal();
  private final ExecutorService threads = Executors.newCachedThreadPool(Workers.daemons("bridge"));
  private final Socket socket;

  public TerminalBridge(Path link, int port) throws IOException {
    Files.createSymbolicLink(link, Path.of(terminal.device()));
    socket = new Socket("127.0.0.1", port);
    socket.setTcpNoDelay(true);
    threads.submit(
        () -> {
          for (byte[] buffer = new byte[1 << 16]; !socket.isClosed(); ) {
            socket.getOutputStream().write(buffer, 0, terminal.read(buffer, 20));
          }
          return null;
        });
    threads.submit(
        () -> {
          for (byte[] buffer = new byte[1 << 16]; ; ) {
            terminal.write(Arrays.copyOf(buffer, socket.getInputStream().read(buffer)));
          }
        });
  }

  @Override
  public void close() throws IOException {
    socket.close();
    threads.shutdown();
    try {
      threads.awaitTermination(Bed.HANG_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    terminal.close();
  }
}
