package org.luxrig.rig.serial;

import java.nio.file.Path;
import org.luxrig.rig.board.Transport;

/** Opens a port for a test that speaks the protocol itself. */
public final class Ports {
  private Ports() {}

  public static Transport open(Path port) {
    return SerialTransport.open(port.toString(), SerialRigProvider.DEFAULT_BAUD);
  }

  /** The same port for a host of the first release, which never changed its baud rate. */
  public static Transport atFixedBaud(Transport port) {
    return new Transport() {
      @Override
      public void write(byte[] bytes) {
        port.write(bytes);
      }

      @Override
      public int read(byte[] buffer) {
        return port.read(buffer);
      }

      @Override
      public void close() {
        port.close();
      }
    };
  }
}
