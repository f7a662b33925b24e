package org.luxrig.internal.scpi;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;
import org.luxrig.signal.Workers;

/**
 * Stands between luxrig and a virtual instrument, and may change, hold back or drop what passes.
 */
final class FaultyLine implements AutoCloseable {
  /** Changes a piece of the stream, given as Latin-1 text. Null drops the connection. */
  volatile UnaryOperator<String> commands = UnaryOperator.identity();

  volatile UnaryOperator<String> replies = UnaryOperator.identity();

  private final ServerSocket listener = new ServerSocket(0, 4, InetAddress.getByName("127.0.0.1"));
  private final ExecutorService threads = Executors.newCachedThreadPool(Workers.daemons("line"));

  FaultyLine(int port) throws IOException {
    threads.submit(
        () -> {
          while (true) {
            Socket client = listener.accept();
            Socket instrument = new Socket("127.0.0.1", port);
            client.setTcpNoDelay(true);
            instrument.setTcpNoDelay(true);
            threads.submit(() -> pass(client, instrument, piece -> commands.apply(piece)));
            threads.submit(() -> pass(instrument, client, piece -> replies.apply(piece)));
          }
        });
  }

  private static Void pass(Socket from, Socket to, UnaryOperator<String> change)
      throws IOException {
    try (from;
        to) {
      byte[] buffer = new byte[1 << 20];
      for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
        String piece = change.apply(new String(buffer, 0, count, StandardCharsets.ISO_8859_1));
        if (piece == null) {
          break;
        }
        to.getOutputStream().write(piece.getBytes(StandardCharsets.ISO_8859_1));
      }
    }
    return null;
  }

  String address(String table) {
    return Desk.address(table, "TCPIP::127.0.0.1::" + listener.getLocalPort() + "::SOCKET");
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
  }
}
