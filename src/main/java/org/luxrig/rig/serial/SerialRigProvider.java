package org.luxrig.rig.serial;

import com.fazecast.jSerialComm.SerialPort;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.luxrig.Progress;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.RigProvider;
import org.luxrig.rig.board.BoardRig;

/** Opens {@code kind = "serial"} rigs. */
public final class SerialRigProvider implements RigProvider {
  static final int DEFAULT_BAUD = 1_000_000;
  private static final Set<Rig> OPEN = Collections.newSetFromMap(new WeakHashMap<>());
  private static boolean hooked;

  @Override
  public String kind() {
    return "serial";
  }

  @Override
  public Function<Progress, Rig> prepare(RigFile file) {
    String port = file.settings().text("port");
    if (port.isBlank()) {
      throw file.settings().error("port", "is empty; name one, such as /dev/ttyACM0 or COM3");
    }
    int baud = file.settings().integer("baud", DEFAULT_BAUD, 300, 50_000_000);
    return progress ->
        darkOnExit(BoardRig.connect(port, SerialTransport.open(port, baud), file, progress));
  }

  /**
   * Switches the LED off at exit. This must be a jSerialComm hook, since that library closes its
   * ports at exit and runs only its own hooks first.
   */
  private static synchronized Rig darkOnExit(Rig rig) {
    if (!hooked) {
      hooked = true;
      SerialPort.addShutdownHook(new Thread(SerialRigProvider::closeAll, "luxrig-light-off"));
    }
    OPEN.add(rig);
    return rig;
  }

  private static synchronized void closeAll() {
    OPEN.forEach(Rig::close);
  }
}
