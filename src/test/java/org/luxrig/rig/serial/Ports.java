package org.luxrig.rig.serial;

import java.nio.file.Path;
import org.luxrig.rig.board.Transport;

/** Opens a port for a test that speaks the protocol itself. */
public final class Ports {
  private Ports() {}

  public static Transport open(Path port) {
    return SerialTransport.open(port.toString(), SerialRigProvider.DEFAULT_BAUD);
  }
}
