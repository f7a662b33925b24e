package org.luxrig.rig.serial;

import com.fazecast.jSerialComm.SerialPort;
import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.Platform;
import java.util.List;
import org.luxrig.RigException;

/** Loads jSerialComm, and lists its ports. */
final class SerialLibrary {
  private static final int SIGHUP = 1;

  /** More than a {@code struct sigaction} takes on any platform. */
  private static final int SIGACTION_BYTES = 512;

  private static boolean loaded;

  private SerialLibrary() {}

  static synchronized void load() {
    if (loaded) {
      return;
    }
    try {
      if (Platform.isWindows()) {
        SerialPort.getVersion();
      } else {
        loadKeepingHangUpHandler();
      }
      loaded = true;
    } catch (LinkageError e) {
      throw new RigException(
          "the serial library cannot be loaded. If the temporary folder is mounted noexec, set"
              + " LUXRIG_OPTS=-Djava.io.tmpdir=FOLDER",
          e);
    }
  }

  /**
   * jSerialComm makes the whole process ignore SIGHUP as it loads. The earlier handler is put back,
   * so that closing the terminal ends luxrig as Ctrl-C does, and {@code nohup} still works.
   */
  private static void loadKeepingHangUpHandler() {
    try (Memory handler = new Memory(SIGACTION_BYTES)) {
      Function sigaction = Function.getFunction(Platform.C_LIBRARY_NAME, "sigaction");
      boolean saved = sigaction.invokeInt(new Object[] {SIGHUP, null, handler}) == 0;
      SerialPort.getVersion();
      if (saved) {
        sigaction.invokeInt(new Object[] {SIGHUP, handler, null});
      }
    }
  }

  static List<SerialPort> ports() {
    load();
    List<SerialPort> all = List.of(SerialPort.getCommPorts());
    List<String> paths = all.stream().map(SerialPort::getSystemPortPath).toList();
    return all.stream().filter(port -> !isDialInTwin(port.getSystemPortPath(), paths)).toList();
  }

  /**
   * macOS lists each port twice. Its {@code tty.} name waits for a modem's carrier, so {@code cu.}
   * is the one to use.
   */
  static boolean isDialInTwin(String path, List<String> paths) {
    return path.startsWith("/dev/tty.") && paths.contains(path.replaceFirst("/tty", "/cu"));
  }
}
