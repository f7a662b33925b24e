package org.luxrig.internal.virtual.instruments;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.luxrig.InputException;
import org.luxrig.rig.RigFile;

/** Serves an {@link InstrumentPair} as raw TCP on two adjacent ports of this computer alone. */
public final class InstrumentServer implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  /** The oscilloscope needs the port above the generator's. */
  public static final int HIGHEST_PORT = 65_534;

  private static final int ATTEMPTS = 100;

  private final InstrumentPair pair;
  private final SocketListener generator;
  private final SocketListener scope;

  private InstrumentServer(InstrumentPair pair, ServerSocket first, ServerSocket second) {
    this.pair = pair;
    generator =
        SocketListener.start(first, pair.generator(), pair.observations()::addAbandonedUpload);
    scope = SocketListener.start(second, pair.scope(), () -> {});
  }

  /**
   * Starts serving.
   *
   * @param port the generator's, or 0 for any that is free and has a free one above it
   */
  public static InstrumentServer start(
      RigFile file, String generatorName, String scopeName, int port) {
    InstrumentPair pair = new InstrumentPair(file, generatorName, scopeName);
    for (int attempt = 1; ; attempt++) {
      ServerSocket first = bind(port, "generator");
      try {
        return new InstrumentServer(pair, first, bind(first.getLocalPort() + 1, "oscilloscope"));
      } catch (InputException e) {
        SocketListener.release(first);
        if (port != 0 || attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  /** The JDK's own loopback address may be that of IPv6. */
  static InetAddress host() throws IOException {
    return InetAddress.getAllByName(HOST)[0];
  }

  private static ServerSocket bind(int port, String instrument) {
    try {
      return new ServerSocket(port, 0, host());
    } catch (IOException | IllegalArgumentException e) {
      throw new InputException(
          "the %s cannot listen on port %d of %s (%s); choose another --port, or 0 for a free pair"
              .formatted(instrument, port, HOST, e.getMessage()),
          e);
    }
  }

  public int generatorPort() {
    return generator.port();
  }

  public int scopePort() {
    return scope.port();
  }

  /** The generator's VISA resource string. */
  public String generatorAddress() {
    return address(generatorPort());
  }

  /** The oscilloscope's VISA resource string. */
  public String scopeAddress() {
    return address(scopePort());
  }

  private static String address(int port) {
    return "TCPIP::" + HOST + "::" + port + "::SOCKET";
  }

  /** The instruments behind the ports. */
  public InstrumentPair pair() {
    return pair;
  }

  /** A live view. */
  public Observations observations() {
    return pair.observations();
  }

  /** Waits until the server is closed. */
  public void await() {
    generator.await();
  }

  /** Closes both ports and every connection. */
  @Override
  public void close() {
    generator.close();
    scope.close();
  }
}
