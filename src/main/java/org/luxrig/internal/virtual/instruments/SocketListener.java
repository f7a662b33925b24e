package org.luxrig.internal.virtual.instruments;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Serves one instrument to any number of clients on a raw TCP port. */
final class SocketListener implements AutoCloseable {
  private final ServerSocket listener;
  private final Instrument instrument;
  private final Runnable onAbandonedUpload;
  private final Set<Socket> clients = ConcurrentHashMap.newKeySet();
  private final Thread acceptor = new Thread(this::accept, "luxrig-instrument");

  private SocketListener(ServerSocket listener, Instrument instrument, Runnable onAbandonedUpload) {
    this.listener = listener;
    this.instrument = instrument;
    this.onAbandonedUpload = onAbandonedUpload;
  }

  /** Starts serving on a port that is bound already. */
  static SocketListener start(
      ServerSocket bound, Instrument instrument, Runnable onAbandonedUpload) {
    SocketListener started = new SocketListener(bound, instrument, onAbandonedUpload);
    started.acceptor.setDaemon(true);
    started.acceptor.start();
    return started;
  }

  int port() {
    return listener.getLocalPort();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        clients.add(client);
        Thread thread = new Thread(() -> serve(client), "luxrig-instrument-client");
        thread.setDaemon(true);
        thread.start();
      }
    } catch (IOException closed) {
      clients.forEach(SocketListener::release);
    }
  }

  private void serve(Socket client) {
    try {
      client.setTcpNoDelay(true);
      converse(new MessageReader(client, instrument.syntax()), client.getOutputStream());
    } catch (IOException gone) {
      // A client may leave at any time, and the instrument keeps its state for the next.
    } finally {
      clients.remove(client);
      release(client);
    }
  }

  private void converse(MessageReader reader, OutputStream replies) throws IOException {
    while (true) {
      String message;
      try {
        message = reader.next();
      } catch (IOException e) {
        if (reader.endedInUpload()) {
          onAbandonedUpload.run();
        }
        throw e;
      }
      replies.write(instrument.exchange(message.getBytes(StandardCharsets.ISO_8859_1)));
    }
  }

  static void release(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits until the port is closed. */
  void await() {
    try {
      acceptor.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    release(listener);
    await();
  }
}
